plugins {
    id("com.android.application") version "8.7.3"
    kotlin("android") version "2.2.21"
    kotlin("plugin.compose") version "2.2.21"
}

android {
    namespace = "no.meander.example"
    compileSdk = 35
    defaultConfig {
        minSdk = 28
        targetSdk = 35
        testInstrumentationRunner = "androidx.test.runner.AndroidJUnitRunner"
        resValue("string", "server", providers.gradleProperty("server").getOrElse("https://id.example.org"))
    }
    buildFeatures.compose = true
    compileOptions {
        sourceCompatibility = JavaVersion.VERSION_17
        targetCompatibility = JavaVersion.VERSION_17
    }
    testOptions.unitTests.isIncludeAndroidResources = true
}

kotlin.compilerOptions.jvmTarget = org.jetbrains.kotlin.gradle.dsl.JvmTarget.JVM_17

val robolectricSystem: Configuration by configurations.creating

dependencies {
    implementation("no.meander:meander-android:0.1.0")
    implementation(platform("androidx.compose:compose-bom:2024.12.01"))
    implementation("androidx.activity:activity-compose:1.9.3")
    implementation("androidx.compose.material3:material3")
    implementation("androidx.compose.ui:ui-tooling-preview")

    testImplementation("no.meander:meander-desktop:0.1.0")
    testImplementation("androidx.compose.ui:ui-test-junit4")
    testImplementation("org.robolectric:robolectric:4.18.1")
    debugImplementation("androidx.compose.ui:ui-test-manifest")
    robolectricSystem("org.robolectric:android-all-instrumented:14-robolectric-10818077-i7")

    androidTestImplementation("androidx.test:runner:1.6.2")
}

tasks.withType<Test>().configureEach {
    systemProperty("meander.bin", rootDir.resolve("../../target/debug/meander"))
    systemProperty("robolectric.offline", true)
    doFirst { systemProperty("robolectric.dependency.dir", robolectricSystem.singleFile.parent) }
    // Gradle names no failed test when it is quiet, unless told to.
    for (logging in listOf(testLogging, testLogging.quiet)) {
        logging.events("failed")
        logging.exceptionFormat = org.gradle.api.tasks.testing.logging.TestExceptionFormat.FULL
    }
}
