//! Lets the program find SCIP's library when it runs outside cargo.

fn main() {
    if let Ok(libdir) = std::env::var("DEP_SCIP_PCI_LIBDIR") {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{libdir}");
    }
}
