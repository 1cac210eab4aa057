pluginManagement {
    repositories {
        google()
        mavenCentral()
    }
}

dependencyResolutionManagement {
    repositories {
        google()
        mavenCentral()
        maven(rootDir.resolve("../../dist/android"))
    }
}

rootProject.name = "meander-example"
