"""Formats that planners are likely to try and netrel does not read, each with the way to convert it."""

import re

from netrel.errors import InputError
from netrel.formats.source import Source

_TO_GIS = "Open it in QGIS or ogr2ogr and save its layers as GeoPackage"
_TO_RAW = "Export it as PSS/E RAW, version 33 to 35"
_NETCDF = (
    "netCDF or HDF5, such as PyPSA writes. Load it with pypsa.Network and write it with export_to_excel or "
    "export_to_csv_folder"
)
_OPENDSS = (
    "an OpenDSS script, which is never run. Export its lines and transformers as a CSV table with bus1 and "
    "bus2, without the phases after the dot, for example with opendssdirect's utils.lines_to_dataframe"
)
_PICKLE = "a Python pickle, which is never loaded. In pandapower, write the network with to_json"
_AUTOCAD = f"an AutoCAD drawing. {_TO_GIS}"
_OPENSTREETMAP = "OpenStreetMap data. Build its graph with osmnx, and write that with save_graphml"

_BY_START = {
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Office file. Save it as xlsx or CSV, without a password",
    rb".{0,2}<EPANET2>": "an EPANET project. In EPANET, write an .inp file with File > Export > Network",
    rb"MATLAB \d\.\d": "a MATLAB data file. Write it as an .m case file, with MATPOWER's savecase",
    rb"\x89HDF\r\n|CDF[\x01\x02\x05]": _NETCDF,
    rb"\x80[\x02-\x05][\x95}c(\]]": _PICKLE,
    rb"PAR1\x15|ARROW1\x00": "Parquet or Arrow. Write it as CSV or GeoPackage, for example with pandas",
    rb"AC10\d\d\x00": _AUTOCAD,
    rb".{4,8}OSMHeader": _OPENSTREETMAP,
    rb"FuP_pHyS": f"a PSS/E saved case. {_TO_RAW}",
    rb"\x00\x01\x00\x00Standard (Jet|ACE)": "an Access database. Export its tables as CSV or xlsx",
}
_BY_TEXT = {
    r"(?im)^[ \t]*(new|edit)[ \t]+(object=)?\"?(circuit|line|linecode|transformer|load)\.\S": _OPENDSS,
    r"(?is)\A<.{0,3000}?iec\.ch/TC57/": (
        "CIM (CGMES). Convert it with pandapower's cim2pp converter, and write the result with to_json"
    ),
    r"(?m)^\$\$General;": f"a PowerFactory DGS file. {_TO_RAW}",
    r"(?m)^##C \d{4}\.\d\d\.\d\d": "a UCTE-DEF file. Convert it with pandapower's from_ucte and to_json",
    r"(?m)^BUS DATA FOLLOWS": "in IEEE Common Data Format. Convert it with MATPOWER's cdf2mpc",
    r"(?m)^[ \t]*object[ \t]+(node|overhead_line|underground_line)(:\d+)?\s*\{": (
        "a GridLAB-D model. Export its lines as a CSV table with from and to"
    ),
    r'(?s)\A\{.{0,200}"network"\s*:\s*\{\s*"caseid"': f"PSS/E RAWX. {_TO_RAW}",
    r'\A\{\s*"type"\s*:\s*"Topology"': f"TopoJSON. {_TO_GIS}",
    r"(?s)\A(?=<).{0,500}?<osm[\s>]": _OPENSTREETMAP,
    r"(?s)\A(?=<).{0,500}?<gpx[\s>]": f"GPX. {_TO_GIS}",
    r"(?s)\A(?=<).{0,500}?<gexf[\s>]": "GEXF. Export it from Gephi as GraphML",
    r"(?s)\A(?=<).{0,500}?<OGRVRTDataSource": f"a GDAL VRT, and the files it names are not opened. {_TO_GIS}",
    r"(?s)\A(?=<).{0,1500}?<(\w+:)?FeatureCollection": f"Geography Markup Language. {_TO_GIS}",
    r"\A0\s*\nSECTION\s*\n": _AUTOCAD,
    r"\A(strict\s+)?(di)?graph\s+(\S+\s*)?\{": "Graphviz DOT. Convert it with gv2gml",
}
_BY_SUFFIX = {
    ".dss": _OPENDSS,
    ".nc": _NETCDF,
    ".pfd": f"a PowerFactory project. {_TO_RAW}",
    ".pwb": f"a PowerWorld case. {_TO_RAW}",
    ".aux": f"a PowerWorld auxiliary file. {_TO_RAW}",
    ".epc": f"a PSLF case. {_TO_RAW}",
    ".gdb": f"an Esri file geodatabase. {_TO_GIS}",
    ".gdbtable": f"part of an Esri file geodatabase. {_TO_GIS}",
    ".mif": f"a MapInfo layer. {_TO_GIS}",
    ".dump": "a Neo4j dump. Load it into Neo4j and use netrel attach, or export it with apoc.export.csv.all",
    ".cypher": "a Cypher script, which is never run. Run it in Neo4j and use netrel attach",
} | dict.fromkeys((".dbf", ".shx", ".prj", ".cpg"), "part of a shapefile. Give the .shp file with it")


def refuse_by_mark(source: Source) -> None:
    """Before the content is taken for text."""
    for mark, advice in _BY_START.items():
        if re.match(mark, source.content[:40], re.DOTALL):
            raise InputError(f"{source.name} is {advice}.")
    refuse_by_name(source)


def refuse_by_name(source: Source) -> None:
    if source.suffix in _BY_SUFFIX:
        raise InputError(f"{source.name} is {_BY_SUFFIX[source.suffix]}.")


def refuse_by_text(source: Source) -> None:
    start = source.head[:20_000]
    for mark, advice in _BY_TEXT.items():
        if re.search(mark, start):
            raise InputError(f"{source.name} is {advice}.")
