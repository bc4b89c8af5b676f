//! Jupyter's messages as signed frames.

use std::collections::HashSet;

use bytes::Bytes;
use hmac::{Hmac, KeyInit, Mac};
use jupyter_protocol::JupyterMessage;
use serde_json::{Value, json};
use sha2::Sha256;
use zeromq::ZmqMessage;

/// The frame between the route of a message and its signature.
const DELIMITER: &[u8] = b"<IDS|MSG>";

pub struct Wire {
    /// An empty key turns signing off.
    signer: Option<Hmac<Sha256>>,
    /// The signatures so far. A message that someone has copied is not taken twice.
    seen: HashSet<Bytes>,
}

impl Wire {
    pub fn new(key: &str) -> Self {
        let signer = Hmac::new_from_slice(key.as_bytes()).ok().filter(|_| !key.is_empty());
        Self { signer, seen: HashSet::new() }
    }

    fn digest(&self, parts: &[Bytes]) -> Option<Hmac<Sha256>> {
        Some(parts.iter().fold(self.signer.clone()?, Mac::chain_update))
    }

    /// The message, unless it is malformed or wrongly signed.
    pub fn read(&mut self, frames: ZmqMessage) -> Option<JupyterMessage> {
        let frames = frames.into_vec();
        let (route, rest) = frames.split_at(frames.iter().position(|frame| frame == DELIMITER)?);
        let (signature, parts) = (rest.get(1)?, rest.get(2..6)?);
        if let Some(digest) = self.digest(parts) {
            let byte = |digits| u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
            let bytes = signature.chunks(2).map(byte).collect::<Option<Vec<_>>>()?;
            digest.verify_slice(&bytes).ok()?;
            self.seen.insert(bytes.into()).then_some(())?;
        }
        let part = |nth: usize| serde_json::from_slice::<Value>(&parts[nth]).ok();
        let (header, mut content) = (part(0)?, part(3)?);
        // The protocol gives these a default, and the crate does not.
        if header["msg_type"] == "execute_request" {
            let fields = content.as_object_mut()?;
            fields.entry("silent").or_insert(false.into());
            fields.entry("store_history").or_insert(true.into());
        }
        let whole = json!({"header": header, "parent_header": null, "metadata": part(2)?, "content": content});
        Some(JupyterMessage::from_value(whole).ok()?.with_zmq_identities(route.into()))
    }

    pub fn write(&self, message: &JupyterMessage) -> ZmqMessage {
        let parent = message.parent_header.as_ref().map_or(json!({}), |header| json!(header));
        let parts =
            [json!(message.header), parent, message.metadata.clone(), json!(message.content)];
        let parts = parts.map(|part| Bytes::from(part.to_string()));
        let digest = self.digest(&parts).map(|digest| digest.finalize().into_bytes());
        let signature =
            String::from_iter(digest.iter().flatten().map(|byte| format!("{byte:02x}")));
        let mut frames = ZmqMessage::from(Bytes::from_static(DELIMITER));
        message.zmq_identities.iter().rev().for_each(|hop| frames.push_front(hop.clone()));
        [signature.into()].into_iter().chain(parts).for_each(|frame| frames.push_back(frame));
        frames
    }
}
