"""Statements about a file's old values, which would be false of the enhanced ones."""

import re
from collections.abc import Iterable

# As GDAL, netCDF and HDF call them.
_NAMES = (
    r"statistics_\w+|scale(?:_?factor)?(?:_err)?|(?:add_)?offset(?:_err)?|units?|unittype"
    r"|(?:valid|actual)_(?:range|min|max)"
)
_MARKERS = "_FillValue|missing_value"
_VARIABLE = r"""(?:name|key)="NETCDF_VARNAME"[^>]*>([^<]+)"""
_ELEMENTS = r"(?s)\s*<(Histograms|Scale|Offset|UnitType)>.*?</\1>"


def is_stale(name: str) -> bool:
    return re.fullmatch(_NAMES, name, re.IGNORECASE) is not None


def stale_gdal_items(variables: Iterable[str]) -> str:
    """A pattern for their names. Those of netCDF's `variables` may also come as "name#units".

    The markers of missing values are among them, because GDAL has its own.
    """
    owners = "|".join(map(re.escape, variables))
    return rf"(?i:(?:(?:{owners})#)?(?:{_NAMES}|{_MARKERS}))"


def without_stale_gdal_items(xml: bytes) -> bytes:
    """For GDAL's metadata in a TIFF tag, a JP2 box or an .aux.xml file."""
    text = xml.decode("latin-1")
    names = stale_gdal_items(re.findall(_VARIABLE, text))
    text = re.sub(rf'(?s)\s*<(Item|MDI) (?:name|key)="{names}"[^>]*?(?:/>|>.*?</\1>)', "", text)
    return re.sub(_ELEMENTS, "", text).encode("latin-1")
