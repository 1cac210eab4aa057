//! Has the linker shrink the library that phones link.

use std::path::Path;
use std::{env, fs, io};

/// UniFFI describes the API for its generator, which reads the library that is built for the desktop.
const WITHOUT_METADATA: &str =
    "SECTIONS { /DISCARD/ : { *(.rodata.UNIFFI_META_*) } } INSERT AFTER .text;";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let [opt_level, target, out] =
        ["OPT_LEVEL", "TARGET", "OUT_DIR"].map(|it| env::var(it).unwrap_or_default());
    // Only these targets are sure to link with LLD. The desktop's is where the size is measured.
    let packing = match target.as_str() {
        _ if opt_level != "z" => return Ok(()),
        "x86_64-unknown-linux-gnu" => "-z,pack-relative-relocs",
        android if android.contains("android") => "--pack-dyn-relocs=android",
        _ => return Ok(()),
    };
    let script = Path::new(&out).join("without-metadata.ld");
    fs::write(&script, WITHOUT_METADATA)?;
    println!("cargo::rustc-link-arg=-Wl,-O2,--icf=all,--undefined-version,{packing}");
    println!("cargo::rustc-link-arg=-T{}", script.display());
    Ok(())
}
