//! Has the linker shrink the library that phones link. Apple's linker does both of these unasked.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let [opt_level, target] =
        ["OPT_LEVEL", "TARGET"].map(|it| std::env::var(it).unwrap_or_default());
    // Only these targets are sure to link with LLD. The desktop's is where the size is measured.
    let packing = match target.as_str() {
        _ if opt_level != "z" => return,
        "x86_64-unknown-linux-gnu" => "-z,pack-relative-relocs",
        android if android.contains("android") => "--pack-dyn-relocs=android",
        _ => return,
    };
    println!("cargo::rustc-link-arg=-Wl,-O2,--icf=all,{packing}");
}
