//! Hands a case's input to `peers.py`, which times its library on it.

use std::process::{Command, Stdio};

use serde_json::Value;

/// The peer's milliseconds, and its result.
pub fn ask(case: &str, input: &Value) -> (f64, Value) {
    let mut command = Command::new(std::env::var_os("PEERS_PYTHON").expect("use benches/run"));
    command.args([concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/peers.py"), case]);
    command.env("OMP_NUM_THREADS", "1").env("OPENBLAS_NUM_THREADS", "1");
    let mut peer = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("Python");
    let pipe = std::io::BufWriter::new(peer.stdin.take().expect("a pipe"));
    serde_json::to_writer(pipe, input).expect("a listening peer");
    serde_json::from_slice(&peer.wait_with_output().expect("a peer").stdout).expect("an answer")
}
