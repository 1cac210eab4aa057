<?xml version="1.0" encoding="utf-8"?>
<resources>
  <!-- AndroidX draws its own fingerprint dialog on some phones, and that needs AppCompat's theme. -->
  <style name="Meander.Invisible" parent="Theme.AppCompat.DayNight.NoActionBar">
    <item name="android:windowAnimationStyle">@null</item>
    <item name="android:windowBackground">@android:color/transparent</item>
    <item name="android:windowIsTranslucent">true</item>
  </style>
</resources>
