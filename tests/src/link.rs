//! The network between phones and the server: a proxy that fails on request.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;
use serde_json::Value;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::sync::watch;
use tokio::task::{JoinHandle, JoinSet};
use tokio_rustls::TlsAcceptor;

use crate::ReservedPort;

#[derive(Clone)]
pub enum Fault {
    /// The connection is closed before the request reaches the server.
    Reset,
    /// A proxy gives up waiting, once the gate opens.
    TimeOutAt(Gate),
    /// No reply ever comes.
    Silence,
    /// A reply begins, and never ends.
    Trickle,
    /// Something other than the server answers with these bytes.
    Answer(Vec<u8>),
    /// The server acts, but its reply is lost.
    LoseReply,
    /// The server acts, but half of its reply is lost.
    CutReply,
    /// The request reaches the server twice, and the second answer is the one that returns.
    Double,
    /// The server acts, and its reply waits at the gate.
    Hold(Gate),
    /// The server's JSON is changed on its way.
    Rewrite(Arc<dyn Fn(&mut Value) + Send + Sync>),
}

impl Fault {
    pub fn answer(status: u16, headers: &str, body: impl AsRef<[u8]>) -> Self {
        Self::Answer(response(status, headers, body.as_ref()))
    }

    pub fn rewrite(change: impl Fn(&mut Value) + Send + Sync + 'static) -> Self {
        Self::Rewrite(Arc::new(change))
    }
}

fn response(status: u16, headers: &str, body: &[u8]) -> Vec<u8> {
    let head = format!(
        "HTTP/1.1 {status} -\r\n{headers}connection: close\r\ncontent-length: {}\r\n\r\n",
        body.len()
    );
    [head.as_bytes(), body].concat()
}

/// Lets a test act while something is under way.
#[derive(Clone, Default)]
pub struct Gate {
    is_reached: watch::Sender<bool>,
    is_open: watch::Sender<bool>,
}

impl Gate {
    pub async fn reached(&self) {
        self.is_reached.subscribe().wait_for(|it| *it).await.unwrap();
    }

    pub fn open(&self) {
        self.is_open.send_replace(true);
    }

    pub async fn pass(&self) {
        self.is_reached.send_replace(true);
        self.is_open.subscribe().wait_for(|it| *it).await.unwrap();
    }
}

/// A request, with the server's reply if it got that far. A body that is not JSON is a string.
#[derive(Clone, Debug)]
pub struct Traffic {
    pub path: String,
    pub head: String,
    pub request: Value,
    pub reply: Value,
}

struct Plan {
    path: String,
    /// With a count, the fault strikes once, after that many requests have passed.
    after: Option<usize>,
    fault: Fault,
}

#[derive(Default)]
struct Shared {
    server: Option<SocketAddr>,
    tls: Option<TlsAcceptor>,
    plan: Option<Plan>,
    traffic: Vec<Traffic>,
    /// The path of the last request that was led to a server.
    latest: String,
}

pub struct Link {
    pub address: SocketAddr,
    shared: Arc<Mutex<Shared>>,
    accepting: Mutex<Option<JoinHandle<()>>>,
    /// Keeps the port for as long as the link lives, also while nothing listens.
    port: ReservedPort,
}

impl Link {
    pub fn start() -> Self {
        let port = ReservedPort::pick();
        let link = Self {
            address: port.address,
            shared: Arc::default(),
            accepting: Mutex::default(),
            port,
        };
        link.heal();
        link
    }

    pub fn lead_to(&self, server: Option<SocketAddr>) {
        self.shared.lock().server = server;
    }

    pub fn present(&self, certificate: &crate::Certificate) {
        self.shared.lock().tls = Some(certificate.acceptor());
    }

    pub fn fail(&self, fault: Fault) {
        self.fail_on("/", fault);
    }

    /// Fails every request whose path begins so.
    pub fn fail_on(&self, path: &str, fault: Fault) {
        self.shared.lock().plan = Some(Plan { path: path.to_owned(), after: None, fault });
    }

    /// Lets `passing` such requests through, and fails only the next.
    pub fn fail_once(&self, path: &str, passing: usize, fault: Fault) {
        self.shared.lock().plan = Some(Plan { path: path.to_owned(), after: Some(passing), fault });
    }

    /// Holds the reply to the next such request until the gate is opened.
    pub fn hold(&self, path: &str) -> Gate {
        let gate = Gate::default();
        self.fail_once(path, 0, Fault::Hold(gate.clone()));
        gate
    }

    /// Stops listening, so that connections are refused, and cuts those that are open.
    pub async fn close(&self) {
        let accepting = self.accepting.lock().take().unwrap();
        accepting.abort();
        accepting.await.ok();
        // A process that another test is starting holds a copy of the listener for a moment.
        let is_refused = async || TcpStream::connect(self.address).await.is_err();
        crate::eventually("the link refuses connections", is_refused).await;
    }

    pub fn heal(&self) {
        self.shared.lock().plan = None;
        if self.accepting.lock().is_some() {
            return;
        }
        let listener = self.port.listen();
        let shared = self.shared.clone();
        *self.accepting.lock() = Some(tokio::spawn(async move {
            let mut connections = JoinSet::new();
            while let Ok((stream, _)) = listener.accept().await {
                let tls = shared.lock().tls.clone();
                let shared = shared.clone();
                stream.set_nodelay(true).ok();
                connections.spawn(async move {
                    match tls {
                        Some(tls) => carry(tls.accept(stream).await?, &shared).await,
                        None => carry(stream, &shared).await,
                    }
                });
                while connections.try_join_next().is_some() {}
            }
        }));
    }

    /// The requests since the last time that this was asked.
    pub fn traffic(&self) -> Vec<Traffic> {
        std::mem::take(&mut self.shared.lock().traffic)
    }

    /// Whether the newest request has this path, answered or not.
    pub fn waiting_on(&self, path: &str) -> bool {
        self.shared.lock().latest == path
    }

    pub fn count(&self, path: &str) -> usize {
        self.shared.lock().traffic.iter().filter(|it| it.path == path).count()
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        if let Some(accepting) = &*self.accepting.lock() {
            accepting.abort();
        }
    }
}

impl Shared {
    fn fault_for(&mut self, path: &str) -> Option<Fault> {
        let plan = self.plan.as_mut().filter(|plan| path.starts_with(&plan.path))?;
        match &mut plan.after {
            None => Some(plan.fault.clone()),
            Some(0) => self.plan.take().map(|plan| plan.fault),
            Some(passing) => {
                *passing -= 1;
                None
            }
        }
    }
}

/// Carries one request and its reply.
async fn carry(
    mut phone: impl AsyncRead + AsyncWrite + Unpin,
    shared: &Mutex<Shared>,
) -> std::io::Result<()> {
    let (path, head, body) = read_request(&mut phone).await?;
    let (fault, server) = {
        let mut shared = shared.lock();
        shared.latest.clone_from(&path);
        (shared.fault_for(&path), shared.server)
    };
    let ask = async || {
        let mut server =
            TcpStream::connect(server.ok_or(std::io::ErrorKind::NotConnected)?).await?;
        server.write_all(&[head.as_bytes(), &body].concat()).await?;
        let mut reply = Vec::new();
        server.read_to_end(&mut reply).await.map(|_| reply)
    };
    let is_stopped = matches!(
        fault,
        Some(
            Fault::Reset | Fault::TimeOutAt(_) | Fault::Silence | Fault::Trickle | Fault::Answer(_)
        )
    );
    let mut reply = if is_stopped { Vec::new() } else { ask().await? };
    let start = reply.windows(4).position(|it| it == b"\r\n\r\n").map_or(0, |at| at + 4);
    let mut json = as_json(&reply[start..]);
    shared.lock().traffic.push(Traffic {
        path,
        head: head.clone(),
        request: as_json(&body),
        reply: json.clone(),
    });

    match fault {
        None => {}
        Some(Fault::Reset | Fault::LoseReply) => return Ok(()),
        Some(Fault::TimeOutAt(gate)) => {
            gate.pass().await;
            reply = response(504, "", b"");
        }
        Some(Fault::Silence) => std::future::pending().await,
        Some(Fault::Trickle) => {
            phone.write_all(b"HTTP/1.1 200 OK\r\ncontent-type: application/json\r\n\r\n").await?;
            loop {
                phone.write_all(b" ").await?;
                tokio::time::sleep(Duration::from_millis(20)).await;
            }
        }
        Some(Fault::Answer(bytes)) => reply = bytes,
        Some(Fault::CutReply) => reply.truncate(start.midpoint(reply.len())),
        Some(Fault::Double) => reply = ask().await?,
        Some(Fault::Hold(gate)) => gate.pass().await,
        Some(Fault::Rewrite(change)) => {
            change(&mut json);
            let status = String::from_utf8_lossy(&reply[9..12]).parse().unwrap();
            reply = response(status, "", json.to_string().as_bytes());
        }
    }
    phone.write_all(&reply).await?;
    phone.shutdown().await
}

fn as_json(body: &[u8]) -> Value {
    serde_json::from_slice(body).unwrap_or_else(|_| String::from_utf8_lossy(body).into())
}

/// The path, the head as it is sent on, and the body. Compression is not asked for, so that tests
/// can read the reply.
async fn read_request(
    phone: &mut (impl AsyncRead + Unpin),
) -> std::io::Result<(String, String, Vec<u8>)> {
    let mut bytes = Vec::new();
    while phone.read_buf(&mut bytes).await? > 0 {
        let mut headers = [httparse::EMPTY_HEADER; 32];
        let mut request = httparse::Request::new(&mut headers);
        let httparse::Status::Complete(start) =
            request.parse(&bytes).map_err(std::io::Error::other)?
        else {
            continue;
        };
        let path = request.path.unwrap().to_owned();
        let mut length = 0;
        let mut head =
            format!("{} {path} HTTP/1.1\r\nconnection: close\r\n", request.method.unwrap());
        for header in request.headers.iter() {
            let name = header.name.to_lowercase();
            let value = String::from_utf8_lossy(header.value);
            if name == "content-length" {
                length = value.parse().unwrap();
            }
            if name != "accept-encoding" && name != "connection" {
                head.push_str(&format!("{name}: {value}\r\n"));
            }
        }
        let mut body = bytes.split_off(start);
        phone.take((length - body.len()) as u64).read_to_end(&mut body).await?;
        return Ok((path, head + "\r\n", body));
    }
    Err(std::io::ErrorKind::UnexpectedEof.into())
}
