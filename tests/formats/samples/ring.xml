<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <networkStructure>
  <nodes coordinatesType="pixel">
   <node id="Köln"><coordinates><x>10</x><y>20</y></coordinates></node>
   <node id="B"/><node id="C"/><node id="D"/><node id="E"/>
  </nodes>
  <links>
   <link id="L1"><source>Köln</source><target>B</target><preInstalledModule><capacity>40</capacity></preInstalledModule></link>
   <link id="L2"><source>B</source><target>C</target><additionalModules><addModule><capacity>9</capacity></addModule></additionalModules></link>
   <link id="L3"><source>C</source><target>D</target></link>
   <link id="L4"><source>D</source><target>Köln</target></link>
   <link id="L5"><source>D</source><target>Köln</target></link>
   <link id="L6"><source>C</source><target>E</target></link>
  </links>
 </networkStructure>
 <demands><demand id="D1"><source>B</source><target>E</target></demand></demands>
</network>
