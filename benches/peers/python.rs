//! Hands a case's input to `peers.py`, which times its library on it.

use std::process::{Command, Stdio};

use serde_json::Value;

/// How long a peer took, and what it computed.
pub struct PeerRun {
    pub milliseconds: f64,
    pub result: Value,
}

pub fn run_peer(case: &str, input: &Value) -> PeerRun {
    let mut command = Command::new(std::env::var_os("PEERS_PYTHON").expect("use benches/run"));
    command.args([concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/peers.py"), case]);
    command.env("OMP_NUM_THREADS", "1").env("OPENBLAS_NUM_THREADS", "1");
    let mut peer = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("Python");
    let pipe = std::io::BufWriter::new(peer.stdin.take().expect("a pipe"));
    serde_json::to_writer(pipe, input).expect("a listening peer");
    let output = peer.wait_with_output().expect("a peer");
    let (milliseconds, result) = serde_json::from_slice(&output.stdout).expect("an answer");
    PeerRun { milliseconds, result }
}
