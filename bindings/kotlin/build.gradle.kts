plugins {
    id("com.android.library") version "8.7.3"
    // An app needs a compiler at most one version older than this, so it is kept behind the newest.
    kotlin("android") version "2.2.21"
    kotlin("plugin.compose") version "2.2.21" apply false
    id("org.jetbrains.dokka") version "2.1.0"
    `maven-publish`
}

val checkout: File = rootDir.resolve("../..").normalize()
val hostBuild: File = checkout.resolve("target/debug")

allprojects {
    group = "no.meander"
    version = Regex("(?m)^version = \"(.+)\"").find(checkout.resolve("Cargo.toml").readText())!!.groupValues[1]
}

// Before 5.17, JNA's own library crashed on phones with 16 KB pages.
val jna = "net.java.dev.jna:jna:5.19.1"
val coroutines = "1.11.0"

/** `<abi>/libmeander_core.so`, as build-android.sh makes them. */
val phoneLibraries: String? by project

/** `<system>/<library>`, named as JNA looks for them: `darwin-aarch64/libmeander_core.dylib`. */
val desktopLibraries: String? by project

android {
    namespace = "no.meander"
    compileSdk = 35
    defaultConfig {
        minSdk = 28
        consumerProguardFiles("consumer-rules.pro")
    }
    sourceSets["main"].kotlin.srcDir("generated")
    sourceSets["test"].kotlin.srcDir("src/testSupport/kotlin")
    phoneLibraries?.let { sourceSets["main"].jniLibs.srcDir(it) }
    packaging.jniLibs.keepDebugSymbols += "**/*.so"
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

dokka.dokkaSourceSets.configureEach {
    // Most of the API is generated.
    suppressGeneratedFiles = false
    enableJdkDocumentationLink = false
    enableKotlinStdLibDocumentationLink = false
    enableAndroidDocumentationLink = false
}

val robolectricSystem: Configuration by configurations.creating
val jnaForPhones: Configuration by configurations.creating

dependencies {
    api("org.jetbrains.kotlinx:kotlinx-coroutines-android:$coroutines")
    // The jar lacks Android's libjnidispatch.so.
    implementation("$jna@aar")
    implementation("androidx.appcompat:appcompat:1.7.0")
    implementation("androidx.biometric:biometric:1.1.0")
    implementation("androidx.browser:browser:1.8.0")
    implementation("androidx.credentials:credentials:1.3.0")
    implementation("androidx.lifecycle:lifecycle-process:2.8.7")
    implementation("androidx.work:work-runtime:2.10.0")
    // Passkeys below Android 14.
    runtimeOnly("androidx.credentials:credentials-play-services-auth:1.3.0")
    // Only for apps that use the interceptor, and they bring their own.
    compileOnly("com.squareup.okhttp3:okhttp:4.12.0")

    testImplementation(jna)
    testImplementation(kotlin("test-junit"))
    testImplementation("com.squareup.okhttp3:okhttp:4.12.0")
    testImplementation("org.robolectric:robolectric:4.18.1")
    robolectricSystem("org.robolectric:android-all-instrumented:14-robolectric-10818077-i7")
    jnaForPhones("$jna@aar")
}

allprojects {
    tasks.withType<Test>().configureEach {
        // Robolectric loads the bindings a second time, and the native library can serve only one.
        forkEvery = 1
        inputs.files(hostBuild.resolve("meander"), hostBuild.resolve(System.mapLibraryName("meander_core")))
        systemProperty("jna.library.path", hostBuild)
        systemProperty("meander.bin", hostBuild.resolve("meander"))
        systemProperty("robolectric.offline", true)
        val system = configurations["robolectricSystem"]
        doFirst { systemProperty("robolectric.dependency.dir", system.singleFile.parent) }
        // Gradle names no failed test when it is quiet, unless told to.
        for (logging in listOf(testLogging, testLogging.quiet)) {
            logging.events("failed")
            logging.exceptionFormat = org.gradle.api.tasks.testing.logging.TestExceptionFormat.FULL
        }
    }
}

tasks.register<Sync>("unpackJna") {
    description = "Lets build-android.sh check the alignment of JNA's libraries."
    from({ zipTree(jnaForPhones.singleFile) })
    into(layout.buildDirectory.dir("jna"))
}

val jvmJar by tasks.registering(Jar::class) {
    description = "The same classes, for a plain JVM."
    dependsOn("compileReleaseKotlin")
    from(layout.buildDirectory.dir("tmp/kotlin-classes/release"))
    from("consumer-rules.pro") { into("META-INF/proguard") }
}

val desktopJar by tasks.registering(Jar::class) {
    archiveBaseName = "meander-desktop"
    desktopLibraries?.let { from(it) }
}

fun MavenPublication.dependOn(vararg coordinates: String) {
    pom.withXml {
        val list = asNode().appendNode("dependencies")
        for (parts in coordinates.map { it.split(":") }) {
            val dependency = list.appendNode("dependency")
            for ((name, value) in listOf("groupId", "artifactId", "version").zip(parts)) {
                dependency.appendNode(name, value)
            }
        }
    }
}

publishing {
    publications {
        register<MavenPublication>("android") {
            artifactId = "meander-android"
            afterEvaluate { from(components["release"]) }
        }
        register<MavenPublication>("jvm") {
            artifactId = "meander"
            artifact(jvmJar)
            dependOn(
                jna,
                "org.jetbrains.kotlin:kotlin-stdlib:2.2.21",
                "org.jetbrains.kotlinx:kotlinx-coroutines-core-jvm:$coroutines",
            )
        }
        register<MavenPublication>("desktop") {
            artifactId = "meander-desktop"
            artifact(desktopJar)
            dependOn(jna)
        }
        withType<MavenPublication>().configureEach {
            pom.description = "Offline-first identity for Meander's apps"
            pom.licenses { license { name = "MIT" } }
        }
    }
    repositories.maven(checkout.resolve("dist/android")) { name = "dist" }
}
