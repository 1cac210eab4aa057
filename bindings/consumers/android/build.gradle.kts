plugins {
    id("com.android.application") version "8.7.3"
    kotlin("android") version "2.2.21"
}

android {
    namespace = "org.example.consumer"
    compileSdk = 35
    defaultConfig.minSdk = 28
    buildTypes["release"].isMinifyEnabled = true
    buildTypes["release"].proguardFiles(getDefaultProguardFile("proguard-android-optimize.txt"))
    lint.checkReleaseBuilds = false
}

kotlin.compilerOptions.jvmTarget = org.jetbrains.kotlin.gradle.dsl.JvmTarget.JVM_1_8

dependencies {
    implementation("no.meander:meander-android:0.1.0")
}
