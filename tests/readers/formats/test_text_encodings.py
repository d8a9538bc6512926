import pytest

from tempo_sql.readers.formats.encodings import text_of


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("Île-de-France", "cp1252"),
        ("Nørre Süd", "cp1252"),
        ("15–19", "cp1252"),
        ("Łódź Śląskie", "cp1250"),
        ("Москва Тверь", "cp1251"),
        ("Väst VÄST Va\u0308st", "utf-8"),
        ("North", "utf-16-le"),
        ("Malmö", "utf-16"),
    ],
)
def test_a_few_names_among_numbers_keep_their_letters(names, encoding):
    text = "".join(f"{name},2020,{age},12\n" for name in names.split() for age in range(15, 50))
    assert text_of("f", text.encode(encoding))[0] == text


def test_a_given_code_page_yields_only_to_unicode():
    assert text_of("f", "Šiauliai".encode("cp775"), "cp775") == ("Šiauliai", "cp775")
    assert text_of("f", "Šiauliai".encode(), "cp775") == ("Šiauliai", None)
