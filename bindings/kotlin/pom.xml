<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>no.meander</groupId>
  <artifactId>meander</artifactId>
  <version>0.1.0</version>
  <description>Meander's identity library for Kotlin. build-android.sh packs these classes as an AAR.</description>
  <licenses><license><name>MIT</name></license></licenses>

  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <!-- An app needs a compiler at most one version older than this, so it is kept behind the newest. -->
    <kotlin.version>2.2.21</kotlin.version>
    <coroutines.version>1.11.0</coroutines.version>
    <!-- Before 5.17, JNA's own library crashed on phones with 16 KB pages. -->
    <jna.version>5.19.1</jna.version>
    <android.version>14-robolectric-10818077</android.version>
    <maven.test.skip>false</maven.test.skip>
    <meander.build>${project.basedir}/../../target/debug</meander.build>
  </properties>

  <dependencies>
    <dependency><groupId>org.jetbrains.kotlin</groupId><artifactId>kotlin-stdlib</artifactId><version>${kotlin.version}</version></dependency>
    <dependency><groupId>org.jetbrains.kotlinx</groupId><artifactId>kotlinx-coroutines-core-jvm</artifactId><version>${coroutines.version}</version></dependency>
    <dependency><groupId>net.java.dev.jna</groupId><artifactId>jna</artifactId><version>${jna.version}</version></dependency>
    <!-- Only for apps that use the interceptor, and they bring their own. -->
    <dependency><groupId>com.squareup.okhttp3</groupId><artifactId>okhttp</artifactId><version>4.12.0</version><scope>provided</scope></dependency>

    <dependency><groupId>org.jetbrains.kotlin</groupId><artifactId>kotlin-test-junit</artifactId><version>${kotlin.version}</version><scope>test</scope></dependency>
    <dependency><groupId>org.jetbrains.kotlinx</groupId><artifactId>binary-compatibility-validator</artifactId><version>0.18.2</version><scope>test</scope></dependency>
    <dependency><groupId>org.jetbrains.kotlin</groupId><artifactId>kotlin-reflect</artifactId><version>${kotlin.version}</version><scope>test</scope></dependency>
    <!-- What the validator reads classes with. It leaves them for its Gradle plugin to add. -->
    <dependency><groupId>org.jetbrains.kotlin</groupId><artifactId>kotlin-metadata-jvm</artifactId><version>${kotlin.version}</version><scope>test</scope></dependency>
    <dependency>
      <groupId>org.robolectric</groupId><artifactId>robolectric</artifactId><version>4.18.1</version><scope>test</scope>
      <!-- These are AARs, which Maven cannot put on a class path. They are unpacked below. -->
      <exclusions>
        <exclusion><groupId>androidx.test</groupId><artifactId>*</artifactId></exclusion>
        <exclusion><groupId>androidx.test.espresso</groupId><artifactId>*</artifactId></exclusion>
      </exclusions>
    </dependency>
    <!-- The Android framework's classes. Last, so that its copies of other libraries hide none. -->
    <dependency><groupId>org.robolectric</groupId><artifactId>android-all</artifactId><version>${android.version}</version><scope>provided</scope></dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>android</directory>
        <includes><include>consumer-rules.pro</include></includes>
        <targetPath>META-INF/proguard</targetPath>
      </resource>
    </resources>
    <plugins>
      <plugin>
        <groupId>org.jetbrains.kotlin</groupId><artifactId>kotlin-maven-plugin</artifactId><version>${kotlin.version}</version>
        <configuration><jvmTarget>11</jvmTarget></configuration>
        <executions>
          <execution>
            <id>compile</id><goals><goal>compile</goal></goals>
            <configuration><sourceDirs><dir>generated</dir><dir>src/main/kotlin</dir></sourceDirs></configuration>
          </execution>
          <execution>
            <id>test-compile</id><goals><goal>test-compile</goal></goals>
            <configuration><sourceDirs><dir>src/test/kotlin</dir><dir>../../examples/android</dir></sourceDirs></configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId><version>3.8.1</version>
        <executions>
          <execution>
            <id>android-runtime</id><phase>process-test-resources</phase><goals><goal>copy</goal></goals>
            <configuration>
              <skip>${maven.test.skip}</skip>
              <outputDirectory>${project.build.directory}/android</outputDirectory>
              <artifactItems>
                <artifactItem><groupId>org.robolectric</groupId><artifactId>android-all-instrumented</artifactId><version>${android.version}-i7</version></artifactItem>
                <artifactItem><groupId>androidx.test</groupId><artifactId>monitor</artifactId><version>1.8.0</version><type>aar</type><destFileName>monitor.aar</destFileName></artifactItem>
                <artifactItem><groupId>androidx.test.espresso</groupId><artifactId>espresso-idling-resource</artifactId><version>3.7.0</version><type>aar</type><destFileName>idling.aar</destFileName></artifactItem>
              </artifactItems>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId><version>3.1.0</version>
        <executions>
          <execution>
            <phase>process-test-classes</phase><goals><goal>run</goal></goals>
            <configuration>
              <skip>${maven.test.skip}</skip>
              <target>
                <unzip src="${project.build.directory}/android/monitor.aar" dest="${project.build.directory}/monitor"/>
                <unzip src="${project.build.directory}/android/idling.aar" dest="${project.build.directory}/idling"/>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId><version>3.5.2</version>
        <configuration>
          <!-- Robolectric loads the bindings a second time, and the native library can serve only one. -->
          <reuseForks>false</reuseForks>
          <failIfNoTests>true</failIfNoTests>
          <additionalClasspathElements>
            <element>${project.build.directory}/monitor/classes.jar</element>
            <element>${project.build.directory}/idling/classes.jar</element>
          </additionalClasspathElements>
          <systemPropertyVariables>
            <jna.library.path>${meander.build}</jna.library.path>
            <meander.bin>${meander.build}/meander</meander.bin>
            <robolectric.offline>true</robolectric.offline>
            <robolectric.dependency.dir>${project.build.directory}/android</robolectric.dependency.dir>
          </systemPropertyVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
