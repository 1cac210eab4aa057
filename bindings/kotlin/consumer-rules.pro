# JNA finds classes, fields and callbacks by name from native code, and reads the order of a
# structure's fields from an annotation, which R8's full mode would strip.
-keepattributes RuntimeVisibleAnnotations,AnnotationDefault,Signature,InnerClasses,EnclosingMethod
-keep class com.sun.jna.** { *; }
-keep class * extends com.sun.jna.** { *; }
-keep class no.meander.core.** { *; }
-keep class no.meander.domain.** { *; }

# Room makes WorkManager's database by reflection, and its own rule keeps no constructor in R8's strict mode.
-keep class * extends androidx.room.RoomDatabase { <init>(); }

# JNA's desktop parts, the JVM's cleaner, and the interceptor's optional OkHttp.
-dontwarn java.awt.**
-dontwarn java.lang.ref.Cleaner*
-dontwarn okhttp3.**
