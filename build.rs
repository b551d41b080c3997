//! Generates the bindings to SCIP, compiles the C glue, and records where SCIP's library is.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "plugin")]
    plugin::build();
}

#[cfg(feature = "plugin")]
mod plugin {
    use std::env;
    use std::path::{Path, PathBuf};

    pub fn build() {
        // Set only if scip-sys links SCIP, and from outside the system's folders.
        let libdir = env::var("DEP_SCIP_LIBDIR").ok();
        if let Some(libdir) = &libdir {
            println!("cargo::metadata=libdir={libdir}");
            if env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|family| family == "unix") {
                println!("cargo::rustc-link-arg=-Wl,-rpath,{libdir}");
            }
        }
        let Some(include) = find_headers(libdir.as_deref()) else {
            println!(
                "cargo::error=SCIP's headers were not found. Set SCIPOPTDIR to the prefix of a SCIP 10 \
                 (scripts/setup-scip prints one), or turn on the `bundled` feature."
            );
            return;
        };

        println!("cargo::rerun-if-changed=plugins/glue.c");
        println!("cargo::rerun-if-changed=plugins/glue.h");
        cc::Build::new().file("plugins/glue.c").include(&include).compile("scip_pci_glue");

        // Declarations only: whoever links the plugin supplies the symbols.
        let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
        bindgen::Builder::default()
            .header("plugins/glue.h")
            .clang_arg(format!("-I{}", include.display()))
            .clang_arg("-DSCIP_DEPRECATED=")
            .allowlist_function("SCIP.*|pciGlue.*")
            .allowlist_type("SCIP_.*")
            .allowlist_var("SCIP_(HEUR|PROP)TIMING.*")
            .prepend_enum_name(false)
            .generate_comments(false)
            .layout_tests(false)
            .generate()
            .expect("bindgen could not read SCIP's headers")
            .write_to_file(out.join("scip.rs"))
            .expect("could not write the bindings");
    }

    fn find_headers(libdir: Option<&str>) -> Option<PathBuf> {
        let linked = libdir.and_then(|libdir| Path::new(libdir).parent()).map(Path::to_path_buf);
        let named = ["SCIPOPTDIR", "CONDA_PREFIX"].into_iter().filter_map(|name| {
            println!("cargo::rerun-if-env-changed={name}");
            env::var_os(name).map(PathBuf::from)
        });
        let system = ["/usr", "/usr/local", "/opt/homebrew"].map(PathBuf::from);
        let includes = linked.into_iter().chain(named).chain(system).map(|prefix| prefix.join("include"));
        includes.into_iter().find(|include| include.join("scip/scip.h").is_file())
    }
}
