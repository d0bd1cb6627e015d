//! Generates the C header into `OUT_DIR`, and gives the shared library its soname.

use std::env;
use std::error::Error;
use std::path::Path;

/// The ABI only grows, so this number never changes. `packaging/install.mk` repeats it.
const ABI_VERSION: u32 = 0;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=src/ffi");
    generate_header()?;
    // Cargo hands this link argument on to the shared libraries of dependent crates, which must
    // not take our name.
    if option_env!("CARGO_PRIMARY_PACKAGE").is_some() {
        set_soname()?;
    }
    Ok(())
}

fn generate_header() -> Result<(), Box<dyn Error>> {
    let config = cbindgen::Config::from_file("src/ffi/cbindgen.toml")?;
    // From the source files: `with_crate` runs `cargo metadata`, which writes a lock file.
    cbindgen::Builder::new()
        .with_config(config)
        .with_header(include_str!("src/ffi/conventions.txt").trim_end())
        .with_src("src/ffi/mod.rs")
        .generate()?
        .write_to_file(Path::new(&env::var("OUT_DIR")?).join("wsp.h"));
    Ok(())
}

fn set_soname() -> Result<(), env::VarError> {
    let argument = if env::var("CARGO_CFG_TARGET_VENDOR")? == "apple" {
        format!("-install_name,@rpath/libwsp.{ABI_VERSION}.dylib")
    } else if env::var_os("CARGO_CFG_UNIX").is_some() {
        format!("-soname,libwsp.so.{ABI_VERSION}")
    } else {
        return Ok(());
    };
    println!("cargo::rustc-link-arg-cdylib=-Wl,{argument}");
    Ok(())
}
