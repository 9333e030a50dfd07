<!-- Tests the runner itself: exactly the cases in must-fail.txt have to fail. -->
<catalog xmlns="http://www.w3.org/2010/09/qt-fots-catalog">
  <test-set name="verdicts" file="verdicts.xml"/>
</catalog>
