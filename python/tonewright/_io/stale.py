"""Statements about a file's old values, which would be false of the enhanced ones."""

import re
from collections.abc import Collection

# Those of the CF conventions, which netCDF, HDF and Zarr follow.
_ATTRIBUTES = r"(scale_factor|add_offset)(_err)?|units|(valid|actual)_(range|min|max)"
# With the markers of missing values, because GDAL has its own.
_GDAL_ITEMS = rf"{_ATTRIBUTES}|STATISTICS_\w+|SCALE|OFFSET|UNITTYPE|_FillValue|missing_value"
_ITEM = re.compile(r'(?s)\s*<(Item|MDI) (?:name|key)="([^"]*)"([^>]*?)(?:/>|>(.*?)</\1>)')
_ELEMENTS = re.compile(r"(?s)\s*<(Histograms|Scale|Offset|UnitType)>.*?</\1>")
VARIABLE = "NETCDF_VARNAME"


def is_stale_attribute(name: str) -> bool:
    return re.fullmatch(_ATTRIBUTES, name) is not None


def is_stale_gdal_item(name: str, is_of_band: bool, variables: Collection[str]) -> bool:
    """The attributes of the bands' netCDF `variables` also come as "variable#units".

    Only a band's may be spelt in any case. A file's "UNITS" may be those of its map.
    """
    owner, _, name = name.rpartition("#")
    found = re.fullmatch(_GDAL_ITEMS, name, re.IGNORECASE if is_of_band else 0)
    return found is not None and (not owner or owner in variables)


def without_stale_gdal_items(xml: bytes) -> bytes:
    """For GDAL's metadata in a TIFF tag, a JP2 box or an .aux.xml file."""
    text = xml.decode("latin-1")
    variables = {item[4] for item in _ITEM.finditer(text) if item[2] == VARIABLE}
    first_band = text.find("<PAMRasterBand")

    def kept(item: re.Match[str]) -> str:
        is_of_band = "sample=" in item[3] or 0 <= first_band < item.start()
        return "" if is_stale_gdal_item(item[2], is_of_band, variables) else item[0]

    return _ELEMENTS.sub("", _ITEM.sub(kept, text)).encode("latin-1")
