plugins {
    id("com.android.library")
    kotlin("android")
    kotlin("plugin.compose")
    `maven-publish`
}

android {
    namespace = "no.meander.compose"
    compileSdk = 35
    defaultConfig.minSdk = 28
    buildFeatures.compose = true
    sourceSets["test"].kotlin.srcDir("../src/testSupport/kotlin")
    compileOptions {
        sourceCompatibility = JavaVersion.VERSION_11
        targetCompatibility = JavaVersion.VERSION_11
    }
    lint {
        warningsAsErrors = true
        textReport = true
        disable += listOf("GradleDependency", "AndroidGradlePluginVersion", "NewerVersionAvailable")
    }
    publishing.singleVariant("release") { withSourcesJar() }
    testOptions.unitTests.isIncludeAndroidResources = true
}

kotlin.compilerOptions.jvmTarget = org.jetbrains.kotlin.gradle.dsl.JvmTarget.JVM_11

val robolectricSystem: Configuration by configurations.creating

dependencies {
    api(project(":"))
    api(platform("androidx.compose:compose-bom:2024.12.01"))
    api("androidx.activity:activity-compose:1.9.3")
    api("androidx.compose.material3:material3")
    implementation("androidx.compose.material:material-icons-core")
    implementation("androidx.compose.ui:ui-tooling-preview")
    implementation("androidx.startup:startup-runtime:1.1.1")

    testImplementation("net.java.dev.jna:jna:5.19.1")
    testImplementation(kotlin("test-junit"))
    testImplementation("androidx.compose.ui:ui-test-junit4")
    testImplementation("org.robolectric:robolectric:4.18.1")
    robolectricSystem("org.robolectric:android-all-instrumented:14-robolectric-10818077-i7")
}

publishing {
    publications.register<MavenPublication>("compose") {
        artifactId = "meander-compose"
        afterEvaluate { from(components["release"]) }
        pom.description = "Ready-made screens for Meander's apps"
        pom.licenses { license { name = "MIT" } }
    }
    repositories.maven(rootDir.resolve("../../dist/android")) { name = "dist" }
}
