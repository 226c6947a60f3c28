//! `config/` is embedded whole, and Cargo would not otherwise notice a file added to it.

fn main() {
    println!("cargo::rerun-if-changed=config");
}
