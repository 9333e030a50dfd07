<test-set xmlns="http://www.w3.org/2010/09/qt-fots-catalog" name="verdicts">
  <test-case name="wrong-eq">
    <test>'2'</test>
    <result><assert-eq>2</assert-eq></result>
  </test-case>
  <test-case name="wrong-eq-of-two">
    <test>2, 2</test>
    <result><assert-eq>2</assert-eq></result>
  </test-case>
  <test-case name="wrong-true">
    <test>1</test>
    <result><assert-true/></result>
  </test-case>
  <test-case name="wrong-error-code">
    <test>1 div 0</test>
    <result><error code="FOAR0002"/></result>
  </test-case>
  <test-case name="wrong-error-namespace">
    <test>error(QName('urn:e', 'FOAR0001'))</test>
    <result><error code="FOAR0001"/></result>
  </test-case>
  <test-case name="wrong-no-error">
    <test>1</test>
    <result><error code="*"/></result>
  </test-case>
  <test-case name="wrong-not-of-error">
    <test>1 div 0</test>
    <result><not><assert-empty/></not></result>
  </test-case>
  <test-case name="wrong-not-of-broken">
    <test>1</test>
    <result><not><assert>$result(1)</assert></not></result>
  </test-case>
  <test-case name="wrong-all-of">
    <test>1</test>
    <result><all-of><assert-count>1</assert-count><assert-type>xs:string</assert-type></all-of></result>
  </test-case>
  <test-case name="wrong-deep-eq">
    <test>1, 2</test>
    <result><assert-deep-eq>2, 1</assert-deep-eq></result>
  </test-case>
  <test-case name="wrong-permutation">
    <test>1, 1, 2</test>
    <result><assert-permutation>1, 2, 2</assert-permutation></result>
  </test-case>
  <test-case name="wrong-string-value">
    <test>' a'</test>
    <result><assert-string-value>a</assert-string-value></result>
  </test-case>
  <test-case name="wrong-xml-prefix">
    <test><![CDATA[<p:a xmlns:p="u"/>]]></test>
    <result><assert-xml><![CDATA[<a xmlns="u"/>]]></assert-xml></result>
  </test-case>
  <test-case name="wrong-xml-declaration">
    <test><![CDATA[<a xmlns:p="u"/>]]></test>
    <result><assert-xml><![CDATA[<a/>]]></assert-xml></result>
  </test-case>
  <test-case name="wrong-xml-comment">
    <test><![CDATA[<a><!--c--></a>]]></test>
    <result><assert-xml><![CDATA[<a/>]]></assert-xml></result>
  </test-case>
  <test-case name="wrong-serialization">
    <test><![CDATA[<a/>]]></test>
    <result><serialization-matches>b</serialization-matches></result>
  </test-case>
  <test-case name="wrong-hang">
    <test>declare function local:f($n) { local:f(-$n) }; local:f(1)</test>
    <result><error code="*"/></result>
  </test-case>
  <test-case name="wrong-missing-file">
    <environment><source role="." file="missing.xml"/></environment>
    <test>1</test>
    <result><error code="*"/></result>
  </test-case>
  <test-case name="right-eq">
    <test>1 + 1</test>
    <result><assert-eq>2.0</assert-eq></result>
  </test-case>
  <test-case name="right-error">
    <test>1 div 0</test>
    <result><error code="FOAR0001"/></result>
  </test-case>
  <test-case name="right-any-error">
    <test>1 div 0</test>
    <result><error code="*"/></result>
  </test-case>
  <test-case name="right-own-error">
    <test>error(QName('urn:e', 'x'))</test>
    <result><error code="Q{urn:e}x"/></result>
  </test-case>
  <test-case name="right-xml">
    <test><![CDATA[<a y="2" x="1"/>]]></test>
    <result><assert-xml><![CDATA[<a x="1" y='2'></a>]]></assert-xml></result>
  </test-case>
  <test-case name="right-xml-ignoring-prefixes">
    <test><![CDATA[<p:a xmlns:p="u"/>]]></test>
    <result><assert-xml ignore-prefixes="true"><![CDATA[<a xmlns="u"/>]]></assert-xml></result>
  </test-case>
  <test-case name="right-permutation">
    <test>1, 2, 2</test>
    <result><assert-permutation>2, 1, 2</assert-permutation></result>
  </test-case>
  <test-case name="right-not">
    <test>1</test>
    <result><not><assert-empty/></not></result>
  </test-case>
  <test-case name="right-serialization-error">
    <test>attribute a {1}</test>
    <result><assert-serialization-error code="SENR0001"/></result>
  </test-case>
  <test-case name="inapplicable">
    <dependency type="feature" value="schemaImport"/>
    <test>1</test>
    <result><assert-empty/></result>
  </test-case>
</test-set>
