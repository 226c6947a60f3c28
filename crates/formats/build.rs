//! Two folders are embedded whole, and Cargo would not otherwise notice a file added to them.

fn main() {
    println!("cargo::rerun-if-changed=../../config");
    println!("cargo::rerun-if-changed=../../datasets");
}
