<?xml version="1.0" encoding="UTF-8"?>
<!-- Heights are rounded, and most ages are estimates. -->
<region name="Asia">
  <tree species="shorea-faguetiana">
    <name>Menara</name>
    <place country="Malaysia">Danum Valley, Sabah</place>
    <height unit="m">98</height>
    <note>The tallest tropical tree known.</note>
  </tree>
  <tree species="cryptomeria-japonica">
    <name>Jōmon Sugi</name>
    <place country="Japan">Yakushima</place>
    <height unit="m">25</height>
    <age unit="years">2200</age>
    <note>Some estimates make it three times as old.</note>
  </tree>
  <tree species="ficus-benghalensis">
    <name>The Great Banyan</name>
    <place country="India">Howrah, West Bengal</place>
    <height unit="m">24</height>
    <age unit="years">250</age>
    <note>It lost its trunk in 1925 and stands on thousands of prop roots.</note>
  </tree>
</region>
