<?xml version="1.0" encoding="UTF-8"?>
<!-- Heights are rounded, and most ages are estimates. -->
<region name="The Americas">
  <tree species="populus-tremuloides">
    <name>Pando</name>
    <place country="United States">Fishlake National Forest, Utah</place>
    <note>One clone of some 47,000 stems, which share a root system under 43 hectares.</note>
  </tree>
  <tree species="sequoia-sempervirens">
    <name>Hyperion</name>
    <place country="United States">Redwood National Park, California</place>
    <height unit="m">116</height>
    <note>The tallest living tree known.</note>
  </tree>
  <tree species="sequoiadendron-giganteum">
    <name>General Sherman</name>
    <place country="United States">Sequoia National Park, California</place>
    <height unit="m">84</height>
    <age unit="years">2200</age>
    <note>The largest single trunk by volume, at nearly 1,500 m³.</note>
  </tree>
  <tree species="pinus-longaeva">
    <name>Methuselah</name>
    <place country="United States">White Mountains, California</place>
    <age unit="years">4850</age>
    <note>Its age was counted from the rings of a core.</note>
  </tree>
  <tree species="taxodium-mucronatum">
    <name>Árbol del Tule</name>
    <place country="Mexico">Santa María del Tule, Oaxaca</place>
    <height unit="m">35</height>
    <age unit="years">1500</age>
    <note>The stoutest trunk known.</note>
  </tree>
</region>
