//! A client that speaks LSP to the real binary.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;
use tower_lsp::lsp_types::Url;

/// Only a hang takes this long, even on a loaded machine.
const PATIENCE: Duration = Duration::from_secs(90);

/// The binary that cargo has built, unless `SETSPEC_BINARY` names another.
pub fn binary() -> PathBuf {
    std::env::var_os("SETSPEC_BINARY").map_or_else(|| env!("CARGO_BIN_EXE_setspec").into(), PathBuf::from)
}

/// Files are named relative to a fresh folder, whose name has a space and an accent.
pub struct Client {
    pub server: Child,
    input: Option<ChildStdin>,
    messages: Receiver<Value>,
    folder: TempDir,
    next_id: u64,
    documents: HashMap<String, (i64, String)>,
    /// Every notification and request of the server so far.
    pub received: Vec<Value>,
}

impl Client {
    /// A server that has not been initialised.
    pub fn spawn() -> Self {
        let mut server = Command::new(binary())
            .args(["lsp", "--stdio"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, messages) = channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|message| sender.send(message).ok())
        });
        let (input, folder) = (server.stdin.take(), TempDir::with_prefix("spéc folder").unwrap());
        Self { server, input, messages, folder, next_id: 0, documents: HashMap::new(), received: Vec::new() }
    }

    /// Like the extension, with a time limit that no easy proof reaches.
    pub fn start() -> Self {
        Self::start_with(json!({"views": true, "timeout": 100}))
    }

    pub fn start_with(options: Value) -> Self {
        let mut client = Self::spawn();
        let capabilities = json!({
            "textDocument": {
                "hover": {"contentFormat": ["markdown"]},
                "publishDiagnostics": {"relatedInformation": true},
            },
            "workspace": {"codeLens": {"refreshSupport": true}},
        });
        let root = Url::from_file_path(client.folder.path()).unwrap();
        let params = json!({"capabilities": capabilities, "initializationOptions": options, "rootUri": root});
        client.request("initialize", params);
        client.notify("initialized", json!({}));
        client
    }

    pub fn path(&self, file: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(file)
    }

    pub fn uri(&self, file: &str) -> String {
        Url::parse(file).or_else(|_| Url::from_file_path(self.path(file))).unwrap().into()
    }

    /// Writes a file to disk, without a word to the server.
    pub fn write(&self, file: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(file), content).unwrap();
    }

    pub fn send_raw(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send_body(&mut self, body: &str) {
        self.send_raw(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_body(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// The result of a request, or its error.
    pub fn try_request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        self.next_id += 1;
        let id = self.next_id;
        self.send_body(&json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}).to_string());
        let mut response = self.wait_for(|message| message["id"] == id && message["method"].is_null());
        if response["error"].is_null() { Ok(response["result"].take()) } else { Err(response["error"].take()) }
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.try_request(method, params).unwrap_or_else(|error| panic!("{method} failed: {error}"))
    }

    /// The next message that is `wanted`.
    pub fn wait_for(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message = self.messages.recv_timeout(PATIENCE).expect("the server fell silent or died");
            if message["method"].is_string() {
                if !message["id"].is_null() {
                    self.send_body(&json!({"jsonrpc": "2.0", "id": message["id"], "result": null}).to_string());
                }
                self.received.push(message.clone());
            }
            if wanted(&message) {
                return message;
            }
        }
    }

    /// Opens a document that need not be on disk.
    pub fn open(&mut self, file: &str, text: &str) {
        self.open_as(file, "", text);
    }

    pub fn open_as(&mut self, file: &str, language: &str, text: &str) {
        self.documents.insert(file.to_owned(), (1, text.to_owned()));
        let document = json!({"uri": self.uri(file), "languageId": language, "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn close(&mut self, file: &str) {
        self.documents.remove(file);
        self.notify("textDocument/didClose", self.document(file));
    }

    pub fn save(&mut self, file: &str) {
        self.write(file, self.text(file));
        self.notify("textDocument/didSave", self.document(file));
    }

    pub fn text(&self, file: &str) -> &str {
        &self.documents[file].1
    }

    /// Replaces the first `old` by `new`, as an incremental edit.
    pub fn replace(&mut self, file: &str, old: &str, new: &str) {
        let range = self.range(file, old);
        let text = self.text(file).replacen(old, new, 1);
        self.change(file, json!({"range": range, "text": new}), text);
    }

    /// Sends one content change, after which the client believes that the document holds `text`.
    pub fn change(&mut self, file: &str, change: Value, text: String) {
        let version = self.documents[file].0 + 1;
        self.documents.insert(file.to_owned(), (version, text));
        let document = json!({"uri": self.uri(file), "version": version});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": [change]}));
    }

    /// The range of the first `needle`.
    pub fn range(&self, file: &str, needle: &str) -> Value {
        let text = self.text(file);
        let start = text.find(needle).unwrap_or_else(|| panic!("{file} has no {needle:?}"));
        json!({"start": position(text, start), "end": position(text, start + needle.len())})
    }

    /// `{textDocument}`
    pub fn document(&self, file: &str) -> Value {
        json!({"textDocument": {"uri": self.uri(file)}})
    }

    /// `{textDocument, position}` at the first `needle`: at its `$0` if it has one, else at its start.
    pub fn at(&self, file: &str, needle: &str) -> Value {
        let text = self.text(file);
        let start = text.find(&needle.replace("$0", "")).unwrap_or_else(|| panic!("{file} has no {needle:?}"));
        let position = position(text, start + needle.find("$0").unwrap_or(0));
        json!({"textDocument": {"uri": self.uri(file)}, "position": position})
    }

    /// The text of the hover, which is empty where there is none.
    pub fn hover(&mut self, file: &str, needle: &str) -> String {
        let hover = self.request("textDocument/hover", self.at(file, needle));
        hover["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }

    pub fn lenses(&mut self, file: &str) -> Vec<Value> {
        self.request("textDocument/codeLens", self.document(file)).as_array().cloned().unwrap_or_default()
    }

    pub fn command(&mut self, command: &str, file: &str, name: Option<&str>) -> Value {
        let arguments = json!([{"uri": self.uri(file), "name": name}]);
        self.request("workspace/executeCommand", json!({"command": command, "arguments": arguments}))
    }

    /// The state after everything sent so far, whether or not proofs are running.
    pub fn state(&mut self, file: &str) -> Value {
        self.request("setspec/state", json!({"uri": self.uri(file)}))
    }

    /// The first state from now on that is `wanted`. The server must have been started with `views`.
    pub fn state_when(&mut self, file: &str, wanted: impl Fn(&Value) -> bool) -> Value {
        self.state(file);
        let uri = self.uri(file);
        let is_state = |message: &Value| message["method"] == "setspec/state" && message["params"]["uri"] == uri;
        // A notification may overtake the answer to the request, so the latest one is what counts.
        if let Some(latest) =
            self.received.iter().rfind(|message| is_state(message)).filter(|own| wanted(&own["params"]))
        {
            return latest["params"].clone();
        }
        self.wait_for(|message| is_state(message) && wanted(&message["params"]))["params"].take()
    }

    /// The state once nothing is running.
    pub fn settled(&mut self, file: &str) -> Value {
        self.state_when(file, |state| state["busy"] == false)
    }

    /// The latest diagnostics, once the server has seen everything sent so far.
    pub fn diagnostics(&mut self, file: &str) -> Vec<Value> {
        self.state(file);
        let uri = self.uri(file);
        let published =
            self.received.iter().rev().find(|message| {
                message["method"] == "textDocument/publishDiagnostics" && message["params"]["uri"] == uri
            });
        published.and_then(|message| message["params"]["diagnostics"].as_array().cloned()).unwrap_or_default()
    }

    /// A figure of the server's `/proc/PID/status`, where there is such a file.
    pub fn process_figure(&self, name: &str) -> Option<usize> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.server.id())).ok()?;
        status.lines().find_map(|line| line.strip_prefix(name)?.split_whitespace().next()?.parse().ok())
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    /// Waits until the server has ended by itself.
    pub fn exit_status(&mut self) -> ExitStatus {
        let silence = std::iter::repeat_with(|| self.messages.recv_timeout(PATIENCE)).find_map(Result::err);
        assert_eq!(silence, Some(RecvTimeoutError::Disconnected), "the server is still running");
        self.server.wait().unwrap()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

/// The result called `name` in a state.
pub fn result<'a>(state: &'a Value, name: &str) -> &'a Value {
    let found = state["results"].as_array().unwrap().iter().find(|result| result["name"] == name);
    found.unwrap_or_else(|| panic!("no result {name} in {state:#}"))
}

fn position(text: &str, offset: usize) -> Value {
    let before = text[..offset].replace("\r\n", "\n");
    let column = before.rsplit(['\n', '\r']).next().unwrap().encode_utf16().count();
    json!({"line": before.matches(['\n', '\r']).count(), "character": column})
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        if output.read_line(&mut header).ok()? == 0 {
            return None;
        }
    }
    let length = header.trim().strip_prefix("Content-Length: ")?.parse().ok()?;
    serde_json::from_reader(output.take(length)).ok()
}
