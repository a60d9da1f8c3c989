"""The papers behind the catalogue."""

from srfunc import Citation

# fmt: off
AT08 = Citation("Akinaga, Ten-no", "Chem. Phys. Lett.", 462, "348", 2008, "10.1016/j.cplett.2008.07.103")
B88 = Citation("Becke", "Phys. Rev. A", 38, "3098", 1988, "10.1103/PhysRevA.38.3098")
BN05 = Citation("Baer, Neuhauser", "Phys. Rev. Lett.", 94, "043002", 2005, "10.1103/PhysRevLett.94.043002")
CAM_B3LYP = Citation("Yanai, Tew, Handy", "Chem. Phys. Lett.", 393, "51", 2004, "10.1016/j.cplett.2004.06.011")
CAM_LDA0 = Citation("Mosquera, Borca, Ratner, Schatz",
    "J. Phys. Chem. A", 120, "1605", 2016, "10.1021/acs.jpca.5b10864")
CAM_O3LYP = Citation("Bircher, Rothlisberger", "J. Chem. Theory Comput.", 14, "3184", 2018, "10.1021/acs.jctc.8b00069")
CAM_PBEH = Citation("Chen, Miceli, Rignanese, Pasquarello",
    "Phys. Rev. Mater.", 2, "073803", 2018, "10.1103/PhysRevMaterials.2.073803")
CQTP25 = Citation("Mendes, King, Brown, Bartlett, Klobukowski",
    "J. Chem. Phys.", 163, "184107", 2025, "10.1063/5.0294785")
DIRAC = Citation("Dirac", "Math. Proc. Cambridge Philos. Soc.", 26, "376", 1930, "10.1017/S0305004100016108")
GILL = Citation("Gill, Adamson, Pople", "Mol. Phys.", 88, "1005", 1996, "10.1080/00268979609484488")
GWS06 = Citation("Goll, Werner, Stoll, Leininger, Gori-Giorgi, Savin",
    "Chem. Phys.", 329, "276", 2006, "10.1016/j.chemphys.2006.05.020")
HISS = Citation("Henderson, Izmaylov, Scalmani, Scuseria", "J. Chem. Phys.", 131, "044108", 2009, "10.1063/1.3185673")
HJS = Citation("Henderson, Janesko, Scuseria", "J. Chem. Phys.", 128, "194105", 2008, "10.1063/1.2921797")
HS04 = Citation("Heyd, Scuseria", "J. Chem. Phys.", 120, "7274", 2004, "10.1063/1.1668634")
HSE = Citation("Heyd, Scuseria, Ernzerhof", "J. Chem. Phys.", 118, "8207", 2003, "10.1063/1.1564060")
HSE06 = Citation("Krukau, Vydrov, Izmaylov, Scuseria", "J. Chem. Phys.", 125, "224106", 2006, "10.1063/1.2404663")
HSE12 = Citation("Moussa, Schultz, Chelikowsky", "J. Chem. Phys.", 136, "204117", 2012, "10.1063/1.4722993")
HSESOL = Citation("Schimka, Harl, Kresse", "J. Chem. Phys.", 134, "024116", 2011, "10.1063/1.3524336")
HSE_ERRATUM = Citation("Heyd, Scuseria, Ernzerhof", "J. Chem. Phys.", 124, "219906", 2006, "10.1063/1.2204597")
ITYH = Citation("Iikura, Tsuneda, Yanai, Hirao", "J. Chem. Phys.", 115, "3540", 2001, "10.1063/1.1383587")
LB07 = Citation("Livshits, Baer", "Phys. Chem. Chem. Phys.", 9, "2932", 2007, "10.1039/B617919C")
LCY = Citation("Seth, Ziegler, Steinmetz, Grimme", "J. Chem. Theory Comput.", 9, "2286", 2013, "10.1021/ct301112m")
LC_BOP = Citation("Song, Hirosawa, Tsuneda, Hirao", "J. Chem. Phys.", 126, "154105", 2007, "10.1063/1.2721532")
LC_EA = Citation("Anderson, Oviedo, Wong", "J. Chem. Theory Comput.", 13, "1656", 2017, "10.1021/acs.jctc.6b01249")
LC_WPBE = Citation("Vydrov, Scuseria", "J. Chem. Phys.", 125, "234109", 2006, "10.1063/1.2409292")
LRC = Citation("Rohrdanz, Martins, Herbert", "J. Chem. Phys.", 130, "054112", 2009, "10.1063/1.3073302")
LYP = Citation("Lee, Yang, Parr", "Phys. Rev. B", 37, "785", 1988, "10.1103/PhysRevB.37.785")
LYPR = Citation("Ai, Fang, Su", "J. Phys. Chem. Lett.", 12, "1207", 2021, "10.1021/acs.jpclett.0c03621")
M11 = Citation("Peverati, Truhlar", "J. Phys. Chem. Lett.", 2, "2810", 2011, "10.1021/jz201170d")
MCAM = Citation("Day, Nguyen, Pachter", "J. Chem. Phys.", 125, "094103", 2006, "10.1063/1.2338031")
MIEHLICH = Citation("Miehlich, Savin, Stoll, Preuss",
    "Chem. Phys. Lett.", 157, "200", 1989, "10.1016/0009-2614(89)87234-3")
N12_SX = Citation("Peverati, Truhlar", "Phys. Chem. Chem. Phys.", 14, "16187", 2012, "10.1039/C2CP42576A")
OP = Citation("Tsuneda, Suzumura, Hirao", "J. Chem. Phys.", 110, "10664", 1999, "10.1063/1.479012")
OPTX = Citation("Handy, Cohen", "Mol. Phys.", 99, "403", 2001, "10.1080/00268970010018431")
OP_PBE = Citation("Tsuneda, Suzumura, Hirao", "J. Chem. Phys.", 111, "5656", 1999, "10.1063/1.479954")
PBE = Citation("Perdew, Burke, Ernzerhof", "Phys. Rev. Lett.", 77, "3865", 1996, "10.1103/PhysRevLett.77.3865")
PBESOL = Citation("Perdew, Ruzsinszky, Csonka, Vydrov, Scuseria, Constantin, Zhou, Burke",
    "Phys. Rev. Lett.", 100, "136406", 2008, "10.1103/PhysRevLett.100.136406")
PBE_HOLE = Citation("Ernzerhof, Perdew", "J. Chem. Phys.", 109, "3313", 1998, "10.1063/1.476928")
QTP00 = Citation("Verma, Bartlett", "J. Chem. Phys.", 140, "18A534", 2014, "10.1063/1.4871409")
QTP01 = Citation("Jin, Bartlett", "J. Chem. Phys.", 145, "034107", 2016, "10.1063/1.4955497")
QTP02 = Citation("Haiduke, Bartlett", "J. Chem. Phys.", 148, "184106", 2018, "10.1063/1.5025723")
R2SCAN = Citation("Furness, Kaplan, Ning, Perdew, Sun",
    "J. Phys. Chem. Lett.", 11, "8208", 2020, "10.1021/acs.jpclett.0c02405")
RCAM = Citation("Cohen, Mori-Sánchez, Yang", "J. Chem. Phys.", 126, "191109", 2007, "10.1063/1.2741248")
S12 = Citation("Swart", "Chem. Phys. Lett.", 580, "166", 2013, "10.1016/j.cplett.2013.06.045")
SHAO = Citation("Shao, Mei, Sundholm, Kaila", "J. Chem. Theory Comput.", 16, "587", 2020, "10.1021/acs.jctc.9b00823")
SZ12 = Citation("Seth, Ziegler", "J. Chem. Theory Comput.", 8, "901", 2012, "10.1021/ct300006h")
TAWADA = Citation("Tawada, Tsuneda, Yanagisawa, Yanai, Hirao", "J. Chem. Phys.", 120, "8425", 2004, "10.1063/1.1688752")
TUNED_CAM = Citation("Okuno, Shigeta, Kishi, Miyasaka, Nakano",
    "J. Photochem. Photobiol. A", 235, "29", 2012, "10.1016/j.jphotochem.2012.03.003")
VV10 = Citation("Vydrov, Van Voorhis", "J. Chem. Phys.", 133, "244103", 2010, "10.1063/1.3521275")
WB97 = Citation("Chai, Head-Gordon", "J. Chem. Phys.", 128, "084106", 2008, "10.1063/1.2834918")
WB97M_V = Citation("Mardirossian, Head-Gordon", "J. Chem. Phys.", 144, "214110", 2016, "10.1063/1.4952647")
WB97X_D = Citation("Chai, Head-Gordon", "Phys. Chem. Chem. Phys.", 10, "6615", 2008, "10.1039/B810189B")
WB97X_D3 = Citation("Lin, Li, Mao, Chai", "J. Chem. Theory Comput.", 9, "263", 2013, "10.1021/ct300715s")
WB97X_V = Citation("Mardirossian, Head-Gordon", "Phys. Chem. Chem. Phys.", 16, "9904", 2014, "10.1039/C3CP54374A")
WHS = Citation("Weintraub, Henderson, Scuseria", "J. Chem. Theory Comput.", 5, "754", 2009, "10.1021/ct800530u")
WR2SCAN = Citation("Wittmann, Neugebauer, Grimme, Bursch", "J. Chem. Phys.", 159, "224103", 2023, "10.1063/5.0174988")
