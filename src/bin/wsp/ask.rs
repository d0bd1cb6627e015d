//! `wsp ask`: one JSON request a line, and one answer a line.

use crate::arguments::{Input, Limits};
use crate::output::{Answer, ExitStatus, Result};
use clap::Args;
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::path::Path;
use wsp::Control;
use wsp::format::MAX_REQUEST_BYTES;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(arguments: &Arguments) -> Result<Answer> {
    if arguments.input.check_standard_input(Some(Path::new("-"))).is_err() {
        return Err("the requests come from standard input, so no file can".into());
    }
    let monitor = arguments.limits.monitor(arguments.input.load()?)?;
    let decoder = DecodeReaderBytesBuilder::new().utf8_passthru(true).build(io::stdin().lock());
    let (mut requests, mut answers) = (BufReader::new(decoder), io::stdout().lock());
    let (control, mut line) = (Control::default(), Vec::new());
    let load = |path: &Path| arguments.input.with_policy(path)?.load_quietly();
    while next_line(&mut requests, &mut line)
        .map_err(|why| format!("cannot read a request: {why}"))?
    {
        if line.len() <= MAX_REQUEST_BYTES && line.trim_ascii().is_empty() {
            continue;
        }
        let answer = monitor.ask_json_with(&line, &control, &load) + "\n";
        match answers.write_all(answer.as_bytes()).and_then(|()| answers.flush()) {
            Err(why) if why.kind() == ErrorKind::BrokenPipe => break,
            outcome => outcome.map_err(|why| format!("cannot write an answer: {why}"))?,
        }
    }
    Ok(Answer::text(ExitStatus::Yes, String::new()))
}

/// Of a line that is too long, it keeps just enough for the monitor to say so.
fn next_line(requests: &mut impl BufRead, line: &mut Vec<u8>) -> io::Result<bool> {
    line.clear();
    let length = requests.take(MAX_REQUEST_BYTES as u64 + 1).read_until(b'\n', line)?;
    if line.pop_if(|last| *last == b'\n').is_none() && length > MAX_REQUEST_BYTES {
        requests.skip_until(b'\n')?;
    }
    Ok(length > 0)
}
