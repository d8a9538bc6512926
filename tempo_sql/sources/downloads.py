"""Local copies of what a URL or a service's table stands for."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path

from msgspec import Struct
from msgspec.structs import replace

from tempo_sql.config.read_options import ReadOptions
from tempo_sql.errors import InputError
from tempo_sql.files.locations import PLACEHOLDER
from tempo_sql.files.secrets import redacted_url, without_echoes
from tempo_sql.sources.copies import Copy
from tempo_sql.sources.services import eurostat, pxweb, sdmx, socrata
from tempo_sql.sources.web.client import Client, UnchangedError, opened
from tempo_sql.sources.web.failures import FetchError
from tempo_sql.sources.web.pacing import Patience
from tempo_sql.sources.web.replies import Reply

Service = Callable[[Client, str, Mapping[str, str]], Reply]

_SERVICES: dict[str, Service] = {"pxweb": pxweb.fetch, "sdmx": sdmx.fetch}
_LONGEST_CAUSE = 500


class _Download(Struct, frozen=True):
    name: str  # without secrets
    url: str  # as written
    service: Service
    options: ReadOptions
    is_optional: bool = False

    @property
    def location(self) -> str:
        """The URL after its service's prefix, which says which of its parts name the table."""
        prefix = self.name.partition(":")[0]
        return f"{prefix}:{self.url}" if prefix.lower() in _SERVICES else self.url

    def copy(self, cache: Path) -> Copy:
        choices = [sorted(self.options.select.items()), sorted(self.options.header.items())]
        is_plain = not any(choices) and self.service not in _SERVICES.values()
        return Copy.of(self.url if is_plain else json.dumps([self.url, *choices]), cache)

    def failure(self, cause: str, remedy: str) -> InputError:
        return InputError(self.name, self.fit_to_show(cause), remedy)

    def fit_to_show(self, cause: str) -> str:
        """A server's words are put on one line, and cut only once no key is left in them."""
        words = without_echoes(cause, self.location, self.options.header).split()
        return "".join(filter(str.isprintable, " ".join(words)))[:_LONGEST_CAUSE]


def mirror(
    location: str,
    options: ReadOptions,
    cache: Path,
    is_stored: Callable[[list[Path]], bool] | None = None,
    patience: Patience | None = None,
) -> list[tuple[str, Path]]:
    """Bring the copies under `cache` up to date. Returns their names, without secrets, and files.

    A request is conditional only if `is_stored` says that the copies at hand are what the
    warehouse holds. Otherwise an error page or half a file could come with a date or tag that the
    server goes on confirming after it has recovered. Without `is_stored`, the input starts afresh.
    """
    downloads = [(download, download.copy(cache)) for download in _downloads(location, options)]
    try:
        at_hand = [copy.file for _, copy in downloads if is_stored and copy.file.exists()]
        is_trusted = bool(is_stored and at_hand and is_stored(at_hand))
        return [
            (download.name, copy.file)
            for download, copy in downloads
            if _update(
                download, copy, is_trusted, patience or Patience(), was_found=copy.file in at_hand
            )
        ]
    except OSError as error:
        cause = f"the download cannot be stored ({error.strerror})"
        raise InputError(
            redacted_url(location), cause, f"Make room in {cache}, or allow writing"
        ) from None


def _downloads(location: str, options: ReadOptions) -> list[_Download]:
    name, (prefix, _, rest) = redacted_url(location), location.partition(":")
    if service := _SERVICES.get(prefix.lower()):
        return [_Download(name, rest.strip(), service, options)]
    if socrata.is_resource(location):
        return [_Download(name, location, socrata.fetch, options)]
    if prefix.lower() == "eurostat":
        return [
            _Download(dataset.name, dataset.url, dataset.fetch, options, dataset.is_optional)
            for dataset in eurostat.datasets(name, options.select)
        ]
    if options.select:
        remedy = "Put pxweb: or sdmx: before a service's address, or keep some rows with --filter"
        raise InputError(name, "is fetched whole, so --select does not apply", remedy)
    return [_Download(name, location, _plain, options)]


def _plain(client: Client, url: str, select: Mapping[str, str]) -> Reply:
    reply = client.get(url, if_changed=True)
    return socrata.fetch(client, url, select) if socrata.is_page(url, reply) else reply


def _update(
    download: _Download, copy: Copy, is_trusted: bool, patience: Patience, *, was_found: bool
) -> bool:
    """Whether there is a copy. An optional download may be absent, unless it was found before."""
    conditions = copy.conditions() if is_trusted else {}
    if PLACEHOLDER.search(download.url):  # it may stand for another file today, with an older date
        conditions.pop("If-Modified-Since", None)

    def tell(step: str) -> None:
        patience.progress(f"Fetching {download.name}: {download.fit_to_show(step)}")

    if is_service := download.service is not _plain:
        tell(f"waiting for the service, for up to {patience.minutes:g} minutes")
    try:
        telling = replace(patience, progress=tell)
        with opened(download.options.header, conditions, telling, is_service=is_service) as client:
            copy.replace(download.service(client, download.url, download.options.select))
    except UnchangedError:
        pass
    except FetchError as error:
        if not (download.is_optional and error.status in eurostat.NO_DATA):
            raise download.failure(error.cause, error.remedy) from None
        if was_found:
            remedy = "If it is withdrawn for good, load the input again to go on without it"
            raise download.failure(f"was there before, but {error.cause}", remedy) from None
        copy.file.unlink(missing_ok=True)
        return False
    except InputError as unset:
        raise InputError(download.name, f"{unset.file} {unset.cause}", unset.remedy) from None
    return True
