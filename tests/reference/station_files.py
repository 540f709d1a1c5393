"""Synthetic GeodesyML, station.info and .STA for the station of `tests.support.sound`."""

RECEIVER = """<geo:GnssReceiver gml:id="r1">
<geo:manufacturerSerialNumber>1001</geo:manufacturerSerialNumber>
<geo:igsModelCode><![CDATA[ASHTECH Z-XII3]]></geo:igsModelCode>
<geo:firmwareVersion>1.2.3</geo:firmwareVersion>
<geo:dateInstalled>2019-06-01T12:00:00.000+02:00</geo:dateInstalled><geo:dateRemoved/>
</geo:GnssReceiver>"""
XML = f"""<?xml version="1.0" encoding="UTF-8"?>
<geo:GeodesyML xmlns:geo="urn:xml-gov-au:icsm:egeodesy:0.5" xmlns:gml="urn:gml"
 xmlns:xlink="urn:xlink" gml:id="SYNT00BEL_20200201"><geo:siteLog>
<geo:datePrepared>2020-02-01</geo:datePrepared>
<geo:fourCharacterID>SYNT</geo:fourCharacterID>
<geo:iersDOMESNumber>99999M001</geo:iersDOMESNumber>
<geo:approximatePositionITRF><geo:cartesianPosition>
<gml:pos>4027881.3 306998.0 4919499.0</gml:pos>
</geo:cartesianPosition></geo:approximatePositionITRF>
<geo:gnssReceiver>{RECEIVER}</geo:gnssReceiver>
<geo:gnssAntenna><geo:GnssAntenna>
<geo:manufacturerSerialNumber>2002</geo:manufacturerSerialNumber>
<geo:igsModelCode codeListValue="AOAD/M_T NONE">AOAD/M_T        NONE</geo:igsModelCode>
<geo:marker-arpUpEcc.>0.0500</geo:marker-arpUpEcc.>
<geo:marker-arpNorthEcc.>0.0000</geo:marker-arpNorthEcc.>
<geo:marker-arpEastEcc.>0.0000</geo:marker-arpEastEcc.>
<geo:dateInstalled>1990-01-01Z</geo:dateInstalled>
</geo:GnssAntenna></geo:gnssAntenna>
</geo:siteLog></geo:GeodesyML>
"""


def gamit_cells(start="2019 152 10  0  0", stop="9999 999  0  0  0"):
    return {
        "Session Start": start,
        "Session Stop": stop,
        "Ant Ht": " 0.0500",
        "HtCod": "DHARP",
        "Ant N": " 0.0000",
        "Ant E": " 0.0000",
        "Receiver Type": "ASHTECH Z-XII3".ljust(20),
        "Vers": "1.2.3".ljust(20),
        "Receiver SN": "1001".ljust(20),
        "Antenna Type": "AOAD/M_T".ljust(15),
        "Dome": "NONE ",
        "Antenna SN": "2002".ljust(20),
    }


def station_info(*rows):
    titles = "  ".join(title.ljust(len(cell)) for title, cell in rows[0].items())
    return f"# A comment\n*SITE  {titles}\n" + "".join(
        f" SYNT  {'  '.join(row.values())}\n" for row in rows
    )


def bernese_row(name="SYNT 99999M001", start="2019 06 01 10 00 00", stop="", more=""):
    return (
        f"{name:22}001  {start:21}{stop:21}{'ASHTECH Z-XII3':22}{'1001':22}999999  "
        f"AOAD/M_T        NONE  {'2002':22}999999    0.0000    0.0000    0.0500  {more}\n"
    )


def bernese(*rows, renamings="", version="1.01"):
    times = f"{'*' * 16}      ***  {'YYYY MM DD HH MM SS  ' * 2}"
    equipment = f"{'*' * 20}  {'*' * 20}  ******  " * 2 + "***.****  " * 3
    return f"""STATION INFORMATION FILE                                         01-FEB-20 12:00

FORMAT VERSION: {version}

TYPE 001: RENAMING OF STATIONS
{times}{"*" * 20}
{renamings}
TYPE 002: STATION INFORMATION
{times}{equipment}{"****.*  *********  " * (version == "1.03")}{"*" * 22}
{"".join(rows)}
TYPE 003: HANDLING OF STATION PROBLEMS
{times}
SYNT 99999M001        003  2020 01 01 00 00 00
"""


STATION_INFO = station_info(gamit_cells())
STA = bernese(bernese_row())
