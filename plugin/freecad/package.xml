<?xml version="1.0" encoding="UTF-8"?>
<package format="1" xmlns="https://wiki.freecad.org/Package_Metadata">
  <name>rebarfit</name>
  <description>Find and fix reinforcement clashes in IFC models, under placement tolerances.</description>
  <version>0.1.0</version>
  <date>2026-12-21</date>
  <maintainer email="">The rebarfit contributors</maintainer>
  <license>MIT</license>
  <icon>icons/rebarfit.svg</icon>
  <content>
    <workbench>
      <classname>RebarfitWorkbench</classname>
      <subdirectory>./</subdirectory>
      <freecadmin>0.20.0</freecadmin>
      <depend type="python">ifcopenshell</depend>
      <depend type="python">numpy</depend>
      <depend type="python">scipy</depend>
      <depend type="python">shapely</depend>
    </workbench>
  </content>
</package>
