package org.example.consumer

import android.app.Activity
import android.os.Bundle
import kotlinx.coroutines.MainScope
import kotlinx.coroutines.launch
import no.meander.Meander

/** A plain activity, with no AndroidX of its own. */
class MainActivity : Activity() {
    override fun onCreate(state: Bundle?) {
        super.onCreate(state)
        MainScope().launch { Meander.open(this@MainActivity, "https://id.example.org").unlock() }
    }
}
