<?xml version="1.0" encoding="UTF-8"?>
<!-- Heights are rounded, and most ages are estimates. -->
<region name="Europe">
  <tree species="picea-abies">
    <name>Old Tjikko</name>
    <place country="Sweden">Fulufjället National Park, Dalarna</place>
    <height unit="m">5</height>
    <note>Thought to be a clone that has regrown its trunk for 9,500 years.</note>
  </tree>
  <tree species="taxus-baccata">
    <name>Fortingall Yew</name>
    <place country="United Kingdom">Fortingall, Perthshire</place>
    <age unit="years">3000</age>
    <note>Its heartwood is gone, so its age can only be estimated.</note>
  </tree>
</region>
