//! Messages on standard input and output.
//!
//! tower-lsp's own transport is not used, as it stops for good at the first message that it cannot decode.

use std::io::{self, BufRead, Read, Write};
use std::sync::atomic::{AtomicU64, Ordering};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::jsonrpc;
use tower_lsp::lsp_types::{MessageType, ShowMessageParams};

/// Room for the largest file even if JSON escapes all of it.
const MAX_MESSAGE_BYTES: u64 = 128 << 20;
const MAX_HEADER_BYTES: u64 = 4096;

#[derive(Debug, PartialEq)]
pub enum Incoming {
    /// A request or a notification.
    Call(jsonrpc::Request),
    /// The server asks for nothing whose answer matters.
    Reply,
    /// The answer that the client is owed.
    Malformed(jsonrpc::Response),
}

/// The next message, or `None` once the input has ended.
pub fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let length = content_length(input)?;
    if length > MAX_MESSAGE_BYTES {
        io::copy(&mut input.take(length), &mut io::sink()).ok()?;
        return Some(malformed(jsonrpc::Id::Null, jsonrpc::Error::invalid_request()));
    }
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    (body.len() as u64 == length).then(|| classify(&String::from_utf8_lossy(&body)))
}

/// Skips whatever comes before a header, so that one wrong length does not spoil the messages after it.
fn content_length(input: &mut impl BufRead) -> Option<u64> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse().ok();
        } else if line.trim().is_empty() && length.is_some() {
            return length;
        }
    }
}

fn classify(body: &str) -> Incoming {
    let parse = |body: &str| serde_json::from_str::<Value>(body).ok();
    let Some(message) = parse(body).or_else(|| parse(&replace_lone_surrogates(body)?)) else {
        return malformed(jsonrpc::Id::Null, jsonrpc::Error::parse_error());
    };
    let Value::Object(mut fields) = message else {
        return malformed(jsonrpc::Id::Null, jsonrpc::Error::invalid_request());
    };
    if fields.contains_key("result") || fields.contains_key("error") {
        return Incoming::Reply;
    }
    let id = fields.get("id").map(|id| jsonrpc::Id::deserialize(id).unwrap_or(jsonrpc::Id::Null));
    let Some(Value::String(method)) = fields.remove("method") else {
        return malformed(id.unwrap_or(jsonrpc::Id::Null), jsonrpc::Error::invalid_request());
    };
    // Clients send `null` or `{}` with these two, and tower-lsp refuses both.
    let mut params = fields.remove("params").filter(|_| !matches!(method.as_str(), "shutdown" | "exit"));
    if let ("initialize", Some(Value::Object(params))) = (method.as_str(), &mut params) {
        // lsp-types refuses a value that it does not know in an open enumeration, but passes on what is experimental.
        params.insert("capabilities".to_owned(), json!({"experimental": params.get("capabilities")}));
        params.remove("trace");
    }
    if let Some(id) = id.as_ref().filter(|_| method.starts_with("$/")) {
        return malformed(id.clone(), jsonrpc::Error::method_not_found());
    }
    let mut call = jsonrpc::Request::build(method);
    if let Some(id) = id {
        call = call.id(id);
    }
    if let Some(params) = params {
        call = call.params(params);
    }
    Incoming::Call(call.finish())
}

/// An editor's buffer may hold half of a surrogate pair, which JSON can carry and a `String` cannot. Dropping the edit
/// would leave the server proving a text that the author no longer has.
fn replace_lone_surrogates(body: &str) -> Option<String> {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::with_capacity(body.len()), body);
    while let Some(at) = rest.find('\\') {
        let (before, escape) = rest.split_at(at);
        mended.push_str(before);
        let (length, lone) = match (unit(escape), escape.get(6..).and_then(unit)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => (12, false),
            (Some(0xD800..=0xDFFF), _) => (6, true),
            _ => (2, false),
        };
        mended.push_str(if lone { "\u{FFFD}" } else { escape.get(..length)? });
        rest = escape.get(length..)?;
    }
    Some(mended + rest)
}

fn malformed(id: jsonrpc::Id, error: jsonrpc::Error) -> Incoming {
    Incoming::Malformed(jsonrpc::Response::from_error(id, error))
}

/// Writes one whole message. A client that has gone is noticed where input ends.
pub fn send(message: &impl Serialize) {
    let Ok(body) = serde_json::to_string(message) else { return };
    let mut output = io::stdout().lock();
    let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
    let _ = output.write_all(frame.as_bytes()).and_then(|()| output.flush());
}

#[derive(Serialize)]
struct Outgoing<'a, P> {
    jsonrpc: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<u64>,
    method: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    params: Option<P>,
}

pub fn notify(method: &str, params: impl Serialize) {
    send(&Outgoing { jsonrpc: "2.0", id: None, method, params: Some(params) });
}

/// Sends a request without waiting for its answer.
pub fn ask(method: &str, params: Option<Value>) {
    static NEXT_ID: AtomicU64 = AtomicU64::new(1);
    send(&Outgoing { jsonrpc: "2.0", id: Some(NEXT_ID.fetch_add(1, Ordering::Relaxed)), method, params });
}

pub fn show(typ: MessageType, message: String) {
    notify("window/showMessage", ShowMessageParams { typ, message });
}
