//! The answers to a notebook's requests, from one session.

use std::collections::VecDeque;
use std::sync::mpsc::Receiver;

use inmost::session::{Candidates, Reply, Session};
use jupyter_protocol::{
    ExecuteRequest, JupyterMessage, JupyterMessageContent as Content, Status, UnknownMessage,
};
use rustyline::completion::FilenameCompleter;
use serde_json::{Map, Value, json};
use tokio::sync::mpsc::UnboundedSender;

use crate::shell::output::rendered;

pub enum Outgoing {
    Reply(JupyterMessage),
    Broadcast(JupyterMessage),
}

pub struct Kernel {
    session: Session,
    post: Post,
    /// How many cells have run.
    count: usize,
}

struct Post(UnboundedSender<Outgoing>);

fn content(kind: &str, content: Value) -> Content {
    Content::UnknownMessage(UnknownMessage { msg_type: kind.into(), content })
}

pub fn information() -> Content {
    let version = env!("CARGO_PKG_VERSION");
    content(
        "kernel_info_reply",
        json!({
            "status": "ok",
            "protocol_version": "5.3",
            "implementation": "inmost",
            "implementation_version": version,
            "language_info": {"name": "inmost", "version": version, "mimetype": "text/plain", "file_extension": ".inm"},
            "banner": format!("inmost {version}. `help` lists the commands."),
            "help_links": [],
        }),
    )
}

fn bundle(reply: &Reply) -> Map<String, Value> {
    reply.media().into_iter().map(|(kind, text)| (kind.into(), text.into())).collect()
}

/// The line that a cursor is in, and its place there in bytes. Jupyter counts characters.
fn line_at(code: &str, cursor: usize) -> (&str, usize) {
    let at = code.char_indices().nth(cursor).map_or(code.len(), |(at, _)| at);
    let start = code[..at].rfind('\n').map_or(0, |end| end + 1);
    (code[start..].split('\n').next().unwrap_or(""), at - start)
}

impl Post {
    fn broadcast(&self, content: impl Into<Content>, request: &JupyterMessage) {
        let message = JupyterMessage::new(content, Some(request)).with_zmq_identities(Vec::new());
        _ = self.0.send(Outgoing::Broadcast(message));
    }
}

impl Kernel {
    pub fn new(mut session: Session, outbox: UnboundedSender<Outgoing>) -> Self {
        session.set_brief(true);
        Self { session, post: Post(outbox), count: 0 }
    }

    pub fn serve(mut self, inbox: &Receiver<JupyterMessage>) {
        // The requests that were waiting when a cell failed. Their cells do not run.
        let mut overtaken = VecDeque::new();
        while let Some((request, is_aborted)) =
            overtaken.pop_front().map(|it| (it, true)).or_else(|| Some((inbox.recv().ok()?, false)))
        {
            self.post.broadcast(Status::busy(), &request);
            let reply = match &request.content {
                Content::KernelInfoRequest(_) => Some(information()),
                Content::ExecuteRequest(_) if is_aborted => Some(content(
                    "execute_reply",
                    json!({"status": "aborted", "execution_count": self.count}),
                )),
                Content::ExecuteRequest(it) => {
                    let reply = self.execute(it, &request);
                    if reply["status"] == "error" && it.stop_on_error {
                        overtaken.extend(inbox.try_iter());
                    }
                    Some(content("execute_reply", reply))
                }
                Content::CompleteRequest(it) => Some(self.complete(&it.code, it.cursor_pos)),
                Content::InspectRequest(it) => Some(self.inspect(&it.code, it.cursor_pos)),
                Content::IsCompleteRequest(it) => Some(self.is_complete(&it.code)),
                Content::HistoryRequest(_) => {
                    Some(content("history_reply", json!({"status": "ok", "history": []})))
                }
                Content::CommInfoRequest(_) => {
                    Some(content("comm_info_reply", json!({"status": "ok", "comms": {}})))
                }
                _ => None,
            };
            if let Some(reply) = reply {
                _ = self.post.0.send(Outgoing::Reply(JupyterMessage::new(reply, Some(&request))));
            }
            self.post.broadcast(Status::idle(), &request);
        }
    }

    fn execute(&mut self, asked: &ExecuteRequest, request: &JupyterMessage) -> Value {
        self.count += usize::from(asked.store_history && !asked.silent);
        let (count, post) = (self.count, &self.post);
        let show = |kind, fields| {
            _ = (!asked.silent).then(|| post.broadcast(content(kind, fields), request))
        };
        show("execute_input", json!({"code": asked.code, "execution_count": count}));
        // A client that names no cell runs each one once.
        let id = request.metadata["cellId"].as_str().unwrap_or(&request.header.msg_id);
        let deleted = request.metadata["deletedCells"].as_array().into_iter().flatten();
        let deleted = Vec::from_iter(deleted.filter_map(Value::as_str));
        let mut outcome = json!({"status": "ok", "payload": [], "user_expressions": {}});
        self.session.execute_cell((id, count), &asked.code, &deleted, &mut |reply| {
            if reply.is_ok() {
                let data = Some(bundle(reply)).filter(|data| !data.is_empty());
                return data.into_iter().for_each(|data| show("display_data", json!({"data": data, "metadata": {}})));
            }
            let fields: Value = serde_json::from_str(&reply.to_json()).unwrap_or_default();
            let traceback = Value::from_iter(rendered(reply.text(), true, false, None).lines());
            outcome = json!({"ename": "error", "evalue": fields["error"]["message"], "traceback": traceback});
            show("error", outcome.clone());
            outcome["status"] = "error".into();
        });
        outcome["execution_count"] = count.into();
        outcome
    }

    fn complete(&self, code: &str, cursor: usize) -> Content {
        let (line, at) = line_at(code, cursor);
        let (from, matches) = match self.session.vocabulary().complete(&line[..at]) {
            Candidates::Words(from, words) => (from, words),
            _ => FilenameCompleter::new()
                .complete_path(line, at)
                .map_or((at, Vec::new()), |(from, paths)| {
                    (from, paths.into_iter().map(|path| path.replacement).collect())
                }),
        };
        let start = cursor.saturating_sub(line[from..at].chars().count());
        content(
            "complete_reply",
            json!({"status": "ok", "matches": matches, "cursor_start": start, "cursor_end": cursor, "metadata": {}}),
        )
    }

    /// The help on the word at the cursor, or else on the command of its line.
    fn inspect(&mut self, code: &str, cursor: usize) -> Content {
        let (line, at) = line_at(code, cursor);
        let is_end = |c: char| !c.is_alphabetic();
        let word = [line[..at].rsplit(is_end).next(), line[at..].split(is_end).next()];
        let words = [
            word.into_iter().flatten().collect(),
            String::from_iter(line.split(is_end).find(|it| !it.is_empty())),
        ];
        let mark = if self.session.is_toplevel() { "#" } else { "" };
        let mut replies = words
            .iter()
            .filter(|word| !word.is_empty())
            .filter_map(|word| self.session.execute(&format!("{mark}help {word}")));
        let data = replies.find(Reply::is_ok).as_ref().map(bundle).unwrap_or_default();
        content(
            "inspect_reply",
            json!({"status": "ok", "found": !data.is_empty(), "data": data, "metadata": {}}),
        )
    }

    fn is_complete(&self, code: &str) -> Content {
        let mut splitter = self.session.splitter();
        code.lines().for_each(|line| _ = splitter.push(line));
        content(
            "is_complete_reply",
            match splitter.finish() {
                Some(_) => json!({"status": "incomplete", "indent": "  "}),
                None => json!({"status": "complete"}),
            },
        )
    }
}
