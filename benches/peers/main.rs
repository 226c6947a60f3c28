//! Times Throng beside other libraries, its peers, on the same inputs in the same run.
//! `benches/run` installs the peers and starts this program. Any arguments choose cases by name.

mod counterflow;
mod drawing;
mod festival;
mod methods;
mod orca;
mod python;
mod timing;

const CASES: [(&str, fn()); 9] = [
    ("tick", counterflow::against_orca),
    ("threads", counterflow::on_two_threads),
    ("scale", counterflow::at_ten_times_the_size),
    ("festival", festival::slowest_ticks),
    ("assignment", methods::assignment),
    ("marching", methods::marching),
    ("gestures", methods::gestures),
    ("mesh", methods::mesh),
    ("drawing", drawing::frames),
];

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let names = CASES.map(|(name, _)| name);
    if let Some(unknown) = wanted.iter().find(|word| !names.contains(&word.as_str())) {
        eprintln!("there is no case {unknown}; the cases are {}", names.join(", "));
        std::process::exit(2);
    }
    for (name, case) in CASES {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("{name}, with memory at {:.0} ns a read", timing::memory_latency());
            timing::pool(1).install(case);
        }
    }
}
