import pytest

from tempo_sql.config.read_options import ReadOptions
from tempo_sql.errors import InputError
from tempo_sql.readers.documents import Document
from tempo_sql.readers.formats.encodings import text_of
from tempo_sql.readers.recognise import read_document

OFFICE = "Births\nRegion,Age,2020\nŠiauliai,20,5\n"


def read(content, **options):
    return read_document(Document("f", content), ReadOptions(**options))


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("Łódź Śląskie", "cp1250"),
        ("Москва Тверь", "cp1251"),
        ("Väst VÄST Va\u0308st", "utf-8"),
        ("Malmö", "utf-8-sig"),
        ("Malmö", "utf-16"),
    ],
)
def test_a_few_names_among_numbers_keep_their_letters(names, encoding):
    text = "".join(f"{name},2020,{age},12\n" for name in names.split() for age in range(15, 50))
    assert text_of("f", text.encode(encoding)).text == text


def test_what_is_given_comes_before_what_is_declared():
    page = '<meta charset="iso-8859-1"><p>15–19 ø'
    assert text_of("f", page.encode("cp1252")) == (page, "cp1252")
    assert text_of("f", page.encode("mac-roman"), "mac-roman") == (page, "mac-roman")


@pytest.mark.parametrize(
    ("table", "sql"),
    [
        (OFFICE, None),
        ("population,year,age,births\nŠiauliai,2020,20,5\n", None),
        (OFFICE, "select Region population, 2020 as year, Age, 5 births from records"),
    ],
)
@pytest.mark.parametrize("encoding", ["cp775", "utf-16-le"])
def test_a_given_encoding_is_followed_and_a_code_page_is_named(table, sql, encoding):
    reading = read(table.encode(encoding), encoding=encoding, sql=sql)
    assert reading.facts[0]["population"].to_pylist() == ["Šiauliai"]
    assert reading.description.endswith("text read as cp775") == (encoding == "cp775")


def test_bytes_that_do_not_decode_are_refused():
    with pytest.raises(InputError, match=r"line 3: is not text in utf-8\. Give --encoding"):
        read(OFFICE.encode("cp1257"), encoding="utf-8")
    with pytest.raises(InputError, match="give --encoding for UTF-16"):
        read(OFFICE.encode("utf-16-le"))


def test_a_refusal_names_the_code_page():
    with pytest.raises(InputError, match=r"read as cp1251.*--encoding"):
        read("Рождения по возрасту матери\nВозраст,Число\n20,5\n".encode("cp1251"))
