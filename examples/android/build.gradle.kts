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
        resValue("string", "api", providers.gradleProperty("api").getOrElse("https://api.example.org"))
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
    implementation("no.meander:meander-compose:0.1.0")
    implementation("com.google.firebase:firebase-messaging:24.1.0")
    implementation("org.jetbrains.kotlinx:kotlinx-coroutines-play-services:1.11.0")

    testImplementation("no.meander:meander-desktop:0.1.0")
    testImplementation("androidx.compose.ui:ui-test-junit4")
    testImplementation("org.robolectric:robolectric:4.18.1")
    debugImplementation("androidx.compose.ui:ui-test-manifest")
    robolectricSystem("org.robolectric:android-all-instrumented:14-robolectric-10818077-i7")

    androidTestImplementation("androidx.test:runner:1.6.2")
}

tasks.withType<Test>().configureEach {
    systemProperty("robolectric.offline", true)
    doFirst { systemProperty("robolectric.dependency.dir", robolectricSystem.singleFile.parent) }
    // Gradle names no failed test when it is quiet, unless told to.
    for (logging in listOf(testLogging, testLogging.quiet)) {
        logging.events("failed")
        logging.exceptionFormat = org.gradle.api.tasks.testing.logging.TestExceptionFormat.FULL
    }
}
