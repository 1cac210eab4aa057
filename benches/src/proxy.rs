//! A proxy on loopback that counts what passes, and can add to the round trip.

use std::io::{Read, Write};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock, mpsc};
use std::time::{Duration, Instant};

use anyhow::Result;

pub struct Proxy {
    pub address: SocketAddr,
    shared: Arc<Shared>,
}

#[derive(Default)]
struct Shared {
    port: OnceLock<u16>,
    bytes: AtomicUsize,
    replies: AtomicUsize,
}

impl Proxy {
    /// It has threads of its own, as Tokio's timers count whole milliseconds.
    pub fn start(delay: Duration) -> Result<Self> {
        let listener = TcpListener::bind("127.0.0.1:0")?;
        let proxy = Self { address: listener.local_addr()?, shared: Arc::default() };
        let shared = proxy.shared.clone();
        std::thread::spawn(move || -> Result<()> {
            loop {
                let near = listener.accept()?.0;
                let far = TcpStream::connect(("127.0.0.1", *shared.port.wait()))?;
                carry(near.try_clone()?, far.try_clone()?, Duration::ZERO, shared.clone())?;
                carry(far, near, delay, shared.clone())?;
            }
        });
        Ok(proxy)
    }

    pub fn lead_to(&self, port: u16) {
        self.shared.port.get_or_init(|| port);
    }

    /// The HTTP replies, and the bytes both ways, since this was last asked.
    pub fn take_count(&self) -> (usize, usize) {
        (
            self.shared.replies.swap(0, Ordering::Relaxed),
            self.shared.bytes.swap(0, Ordering::Relaxed),
        )
    }
}

fn carry(
    mut from: TcpStream,
    mut to: TcpStream,
    delay: Duration,
    shared: Arc<Shared>,
) -> Result<()> {
    to.set_nodelay(true)?;
    let (sender, on_the_way) = mpsc::channel();
    std::thread::spawn(move || {
        let mut buffer = [0; 65_536];
        while let Ok(length @ 1..) = from.read(&mut buffer) {
            shared.bytes.fetch_add(length, Ordering::Relaxed);
            shared.replies.fetch_add(buffer.starts_with(b"HTTP/1.1 ").into(), Ordering::Relaxed);
            sender.send((Instant::now() + delay, buffer[..length].to_vec())).ok();
        }
    });
    std::thread::spawn(move || {
        for (due, bytes) in on_the_way {
            std::thread::sleep(due.saturating_duration_since(Instant::now()));
            to.write_all(&bytes)?;
        }
        to.shutdown(Shutdown::Both)
    });
    Ok(())
}
