<?xml version="1.0" encoding="utf-8"?>
<lint>
  <!-- The generated bindings use the JVM's cleaner only after they have found that it is there. -->
  <issue id="NewApi"><ignore regexp="java\.lang\.ref\.Cleaner" /></issue>
</lint>
