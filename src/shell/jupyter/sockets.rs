//! The kernel's five sockets. They have a thread to themselves, so that a command can be interrupted.

use std::error::Error;
use std::path::Path;
use std::time::Duration;

use inmost::session::Session;
use jupyter_protocol::{
    ConnectionInfo, InterruptReply, JupyterMessage, JupyterMessageContent as Content, ReplyStatus,
    ShutdownReply,
};
use zeromq::{PubSocket, RepSocket, RouterSocket, Socket, SocketRecv, SocketSend, ZmqResult};

use super::kernel::{Kernel, Outgoing, information};
use super::wire::Wire;

/// The stack of the thread that runs commands, which is that of a main thread.
const STACK: usize = 8 << 20;
/// The time for the last reply to leave.
const FAREWELL: Duration = Duration::from_millis(100);

pub fn serve(file: &Path) -> Result<(), Box<dyn Error>> {
    let connection: ConnectionInfo = serde_json::from_slice(&std::fs::read(file)?)?;
    if connection.signature_scheme != "hmac-sha256" && !connection.key.is_empty() {
        return Err(format!(
            "it asks for {:?}, and only hmac-sha256 is known",
            connection.signature_scheme
        )
        .into());
    }
    tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?
        .block_on(listen(&connection))
}

async fn bound<S: Socket>(url: String) -> ZmqResult<S> {
    let mut socket = S::new();
    socket.bind(&url).await.map(|_| socket)
}

async fn listen(connection: &ConnectionInfo) -> Result<(), Box<dyn Error>> {
    let mut shell: RouterSocket = bound(connection.shell_url()).await?;
    let mut control: RouterSocket = bound(connection.control_url()).await?;
    let mut iopub: PubSocket = bound(connection.iopub_url()).await?;
    let mut heartbeat: RepSocket = bound(connection.hb_url()).await?;
    // No command asks for input, but a client waits until it can connect.
    let _stdin: RouterSocket = bound(connection.stdin_url()).await?;

    let (session, mut wire) = (Session::new(), Wire::new(&connection.key));
    let (monitor, signalled) = (session.monitor(), session.monitor());
    _ = ctrlc::set_handler(move || signalled.interrupt());
    let (requests, inbox) = std::sync::mpsc::channel();
    let (outbox, mut outgoing) = tokio::sync::mpsc::unbounded_channel();
    std::thread::Builder::new()
        .stack_size(STACK)
        .spawn(move || Kernel::new(session, outbox).serve(&inbox))?;

    // A client that has gone is no reason to stop, so no failure to send or receive is one.
    loop {
        tokio::select! {
            Ok(beat) = heartbeat.recv() => { _ = heartbeat.send(beat).await }
            Ok(frames) = shell.recv() => { _ = wire.read(frames).map(|request| requests.send(request).is_ok()) }
            next = outgoing.recv() => match next.ok_or("the session has ended")? {
                Outgoing::Reply(message) => { _ = shell.send(wire.write(&message)).await }
                Outgoing::Broadcast(message) => { _ = iopub.send(wire.write(&message)).await }
            },
            Ok(frames) = control.recv() => {
                let Some(request) = wire.read(frames) else { continue };
                let reply: Content = match &request.content {
                    Content::InterruptRequest(_) => {
                        monitor.interrupt();
                        InterruptReply { status: ReplyStatus::Ok, error: None }.into()
                    }
                    Content::ShutdownRequest(it) => {
                        ShutdownReply { restart: it.restart, status: ReplyStatus::Ok, error: None }.into()
                    }
                    Content::KernelInfoRequest(_) => information(),
                    _ => continue,
                };
                _ = control.send(wire.write(&JupyterMessage::new(reply, Some(&request)))).await;
                if let Content::ShutdownRequest(_) = request.content {
                    tokio::time::sleep(FAREWELL).await;
                    return Ok(());
                }
            }
        }
    }
}
