"""Synthetic site logs and SINEX for the station of `tests.support.sound`."""


def receiver(
    number,
    name="ASHTECH Z-XII3",
    serial="1001",
    firmware="1.2.3",
    installed="2019-06-01T10:00Z",
    removed="(CCYY-MM-DDThh:mmZ)",
):
    return f"""
3.{number}  Receiver Type            : {name}
     Serial Number            : {serial}
     Firmware Version         : {firmware}
     Date Installed           : {installed}
     Date Removed             : {removed}
"""


def site_log(*receivers, code="SYNT00BEL"):
    blocks = "".join(receivers or [receiver(1)])
    template = receiver("x", "(A20, from rcvr_ant.tab)", installed="(CCYY-MM-DD)")
    return f"""     {code} Site Information Form (site log)
0.   Form
     Date Prepared            : 2020-02-01
1.   Site Identification of the GNSS Monument
     {"Nine" if len(code) == 9 else "Four"} Character ID        : {code}
     IERS DOMES Number        : 99999M001
     Date Installed           : 1990-01-01
2.   Site Location Information
       X coordinate (m)       : 4027881.3
       Y coordinate (m)       : 306998.0
       Z coordinate (m)       : 4919499.0
3.   GNSS Receiver Information
{blocks}{template}
4.1  Antenna Type             : AOAD/M_T        NONE
     Serial Number            : 2002
     Marker->ARP Up Ecc. (m)  : 000.0500
     Marker->ARP North Ecc(m) : 0.0000
     Marker->ARP East Ecc(m)  : 0.0000
     Antenna Radome Type      : NONE
     Radome Serial Number     : 77
     Date Installed           : 1990-01-01
     Date Removed             :
"""


LOG = site_log()
SINEX = """%=SNX 2.01 SYN 20:032:00000
+SITE/ID
 synt  A 99999M001 P Synthetic
-SITE/ID
+SITE/RECEIVER
 synt  A ---- P 19:152:36000 00:000:00000 ASHTECH Z-XII3       10012 1.2.3
 else  A ---- P 19:xxx:00000 00:000:00000 ASHTECH Z-XII3       ----- 1.2.3
-SITE/RECEIVER
+SITE/ANTENNA
 synt  A ---- P 90:001:00000 00:000:00000 AOAD/M_T        NONE 2002
-SITE/ANTENNA
+SITE/ECCENTRICITY
 synt  A ---- P 90:001:00000 00:000:00000 UNE   0.0500   0.0020   0.0000
-SITE/ECCENTRICITY
%ENDSNX
"""
