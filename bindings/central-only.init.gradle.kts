// For a machine that reaches Maven Central and not Google's repository.
settingsEvaluated {
    for (repositories in listOf(pluginManagement.repositories, dependencyResolutionManagement.repositories)) {
        repositories.removeIf { it.name == "Google" }
    }
    pluginManagement.resolutionStrategy.eachPlugin {
        if (requested.id.namespace == "com.android") useModule("com.android.tools.build:gradle:${requested.version}")
    }
}
