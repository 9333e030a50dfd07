<?xml version="1.0" encoding="UTF-8"?>
<!-- Heights are rounded, and most ages are estimates. -->
<region name="Oceania">
  <tree species="eucalyptus-regnans">
    <name>Centurion</name>
    <place country="Australia">Arve Valley, Tasmania</place>
    <height unit="m">100</height>
    <note>The tallest eucalypt known when it was measured in 2018.</note>
  </tree>
  <tree species="agathis-australis">
    <name>Tāne Mahuta</name>
    <place country="New Zealand">Waipoua Forest, Northland</place>
    <height unit="m">45</height>
    <age unit="years">2000</age>
    <note>The largest living kauri known.</note>
  </tree>
</region>
