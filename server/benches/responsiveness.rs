//! How soon the real binary answers an editor and a terminal, and how that grows: `cargo bench -p setspec`.
//!
//! An argument picks the measurements that have it in their name.

#[allow(dead_code, reason = "the tests use the rest of it")]
#[path = "../tests/it/client.rs"]
mod client;

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use client::Client;
use serde_json::{Value, json};
use wait4::Wait4;

fn main() {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    // A child's peak memory includes its parent's at the start, so those measurements come first.
    let measurements: [(&str, fn()); 6] = [
        ("process", process),
        ("growth", growth),
        ("save", save),
        ("keystroke", keystroke),
        ("beside", beside),
        ("memory", memory),
    ];
    measurements.into_iter().filter(|(name, _)| name.contains(&filter)).for_each(|(_, measure)| measure());
}

fn samples() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("samples")
}

fn lift() -> String {
    std::fs::read_to_string(samples().join("lift.sets")).unwrap()
}

fn report(what: &str, mut times: Vec<Duration>, note: &str) {
    times.sort();
    let milliseconds = |at: usize| times[at].as_secs_f64() * 1e3;
    println!("{what:58} median {:8.2} ms   best {:8.2} ms   {note}", milliseconds(times.len() / 2), milliseconds(0));
}

fn check(what: &str, path: &Path, options: &[&str], runs: usize) {
    let mut peak = 0;
    let mut run = || {
        let start = Instant::now();
        let mut command = Command::new(client::binary());
        let usage =
            command.arg("check").arg(path).args(options).stdout(Stdio::null()).spawn().unwrap().wait4().unwrap();
        assert!(usage.status.success(), "{what} is not all proved");
        peak = peak.max(usage.rusage.maxrss);
        start.elapsed()
    };
    let times = (0..runs).map(|_| run()).collect();
    report(what, times, &format!("peak {:.1} MB", peak as f64 / 1e6));
}

fn process() {
    let lift = samples().join("lift.sets");
    check("check: the lift's 56 obligations, one thread", &lift, &["--only", "/", "--jobs", "1"], 50);
    check("check: the lift with its scenarios, every core", &lift, &[], 50);
    for name in ["queue", "bank", "dependencies", "election"] {
        check(&format!("check: {name}.sets, every core"), &samples().join(format!("{name}.sets")), &[], 20);
    }
}

/// `size` invariants and `size` operations, each of which touches two invariants.
fn ring(size: usize) -> String {
    let mut text = "machine Ring\n  const top: Nat\n".to_owned();
    for own in 0..size {
        let next = (own + 1) % size;
        let _ = writeln!(text, "  var S{own}: Set(Int)\n  invariant inside{own}: S{own} <: 0..top");
        let _ = writeln!(text, "  op pass{own}(x: S{own}): S{own}' = S{own} \\ {{x}} & S{next}' = S{next} \\/ {{x}}");
    }
    let empty: Vec<_> = (0..size).map(|own| format!("S{own} = {{0}}")).collect();
    format!("{text}  init: {}\nend\n", empty.join(" & "))
}

fn growth() {
    let folder = tempfile::tempdir().unwrap();
    for size in [7, 22, 70, 220] {
        let path = folder.path().join("ring.sets");
        std::fs::write(&path, ring(size)).unwrap();
        let what = format!("check: {size} operations, {size} invariants, {} obligations", size * (size + 1));
        check(&what, &path, &["--jobs", "1"], 5);
    }
    let (folder, lift) = (tempfile::tempdir().unwrap(), lift());
    for files in [10, 100, 1000] {
        (0..files).for_each(|file| std::fs::write(folder.path().join(format!("{file}.sets")), &lift).unwrap());
        let what = format!("check: a folder of {files} lifts, {} obligations", files * 56);
        check(&what, folder.path(), &["--only", "/", "--jobs", "1"], 3);
    }
}

fn is_decided(state: &Value) -> bool {
    state["counts"]["running"].is_null() && state["counts"]["stale"].is_null()
}

/// Each edit changes the axiom, so that nothing comes from the cache.
fn save() {
    let (mut client, file) = (Client::start_with(json!({"views": true})), "lift.sets");
    client.open(file, &lift().replace("lo < hi", "lo < hi & -1000 < lo"));
    let mut round = |number: usize| {
        client.settled(file);
        client.replace(file, &format!("-{} < lo", 1000 + number), &format!("-{} < lo", 1001 + number));
        client.state(file);
        let start = Instant::now();
        client.notify("textDocument/didSave", client.document(file));
        let state = client.wait_for(|message| message["method"] == "setspec/state" && is_decided(&message["params"]));
        assert_eq!(state["params"]["tone"], "good");
        start.elapsed()
    };
    report("editor: save to last verdict on the lift", (0..30).map(&mut round).collect(), "");
}

fn keystroke() {
    let lift = lift();
    let (types, machine) = lift.split_at(lift.find("\nmachine Lift").unwrap());
    let machine = &machine[..machine.find("\nend").unwrap() + 5];
    let copies = 5000_usize.div_ceil(machine.lines().count());
    let machines: String =
        (0..copies).map(|copy| machine.replace("machine Lift", &format!("machine Lift{copy}"))).collect();
    let lifts = format!("{types}{machines}");
    type_into("an operation of a lift", "a.sets", &lifts, "door' = closed");
    type_into("a definition of a lift", "a.sets", &lifts, "def above");
    type_into("a type that all lifts use", "a.sets", &lifts, "{open, closed");
    let lemma =
        |n| format!("lemma bound{n}(A, B: Set(Int), k: Int):\n  A <: B & B <: 1..k & k < {n} => card(A) <= {n}\n");
    type_into("one of the lemmas", "a.sets", &(0..2500).map(lemma).collect::<String>(), "card(A) <= 1200");
    type_into("a machine of 70 by 70", "a.sets", &ring(70), "S35' = S35");
    let operation =
        |n| format!("  add{n}(k) =\n    PRE k : 0..{n} & k /: s\n    THEN\n      s := s \\/ {{k}}\n    END");
    let operations = (0..1000).map(operation).collect::<Vec<_>>().join(";\n");
    let machine =
        format!("MACHINE a VARIABLES s INVARIANT s <: NAT INITIALISATION s := {{}} OPERATIONS\n{operations}\nEND\n");
    type_into("a B machine", "a.mch", &machine, "0..500");
    let goal = |n| format!("?- subset(A,int(1,K)) & K < {n}\n   & size(A,N) & N > {n}.\n");
    type_into("{log} goals", "a.slog", &(0..2500).map(goal).collect::<String>(), "K < 1200");
}

/// Types letters after the first `place` in a proved document.
fn type_into(what: &str, file: &str, text: &str, place: &str) {
    let mut client = Client::start_with(json!({"views": true}));
    client.open(file, text);
    client.state_when(file, is_decided);
    let end = client.range(file, place)["end"].clone();
    let mut stroke = |version: usize| {
        client.received.clear();
        let start = Instant::now();
        client.change(file, json!({"range": {"start": end, "end": end}, "text": "q"}), String::new());
        client
            .wait_for(|own| own["method"] == "textDocument/publishDiagnostics" && own["params"]["version"] == version);
        let time = start.elapsed();
        client.state(file);
        time
    };
    let times = (2..22).map(&mut stroke).collect();
    report(&format!("editor: keystroke, {} lines, {what}", text.lines().count()), times, "");
}

/// A hover in a small file, straight after each key in a long one.
fn beside() {
    let mut client = Client::start_with(json!({"views": true}));
    let lemma = |n| format!("lemma bound{n}(A, B: Set(Int), k: Int): A <: B & B <: 1..k & k < {n} => card(A) <= {n}\n");
    client.open("lift.sets", &lift());
    client.settled("lift.sets");
    client.open("long.sets", &(0..11_500).map(lemma).collect::<String>());
    let end = client.range("long.sets", "card(A) <= 1200")["end"].clone();
    let mut stroke = |_| {
        std::thread::sleep(Duration::from_millis(100));
        client.change("long.sets", json!({"range": {"start": end, "end": end}, "text": "0"}), String::new());
        let start = Instant::now();
        assert!(!client.hover("lift.sets", "pass_floor").is_empty());
        start.elapsed()
    };
    let times: Vec<_> = (0..50).map(&mut stroke).collect();
    let worst = format!("worst {:.2} ms", times.iter().max().unwrap().as_secs_f64() * 1e3);
    report("editor: hover, while a file of 1 MB is typed in", times, &worst);
}

fn memory() {
    let Some(mut peaks) = (0..15).map(|_| peak_with_samples_open()).collect::<Option<Vec<_>>>() else {
        return println!("editor: memory is only measured on Linux");
    };
    peaks.sort_unstable();
    let megabytes = |at: usize| peaks[at] as f64 * 1.024e-3;
    println!("editor: peak memory with the samples open: median {:.1} MB, most {:.1} MB", megabytes(7), megabytes(14));
}

/// In kilobytes.
fn peak_with_samples_open() -> Option<usize> {
    let mut client = Client::start_with(json!({"views": true}));
    let files: Vec<_> = samples().read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    let is_sample =
        |path: &&PathBuf| path.extension().is_some_and(|own| own == "sets" || own == "slog" || own == "mch");
    let names: Vec<_> = files.iter().filter(is_sample).map(|path| path.to_str().unwrap()).collect();
    for name in &names {
        client.open(name, &std::fs::read_to_string(name).unwrap());
    }
    names.iter().for_each(|name| drop(client.settled(name)));
    client.process_figure("VmHWM:")
}
