//! A port on loopback for one test, and another project's server on it.

use std::net::SocketAddr;
use std::process::Stdio;

use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::process::{Child, Command};

use crate::eventually;

/// A port that the system gives to nobody else, and that a program which reuses addresses can listen on.
pub struct ReservedPort {
    pub address: SocketAddr,
    _socket: TcpSocket,
}

impl ReservedPort {
    pub fn pick() -> Self {
        let socket = TcpSocket::new_v4().unwrap();
        socket.bind(([127, 0, 0, 1], 0).into()).unwrap();
        Self { address: socket.local_addr().unwrap(), _socket: shared(socket) }
    }

    pub fn listen(&self) -> TcpListener {
        let socket = shared(TcpSocket::new_v4().unwrap());
        socket.bind(self.address).unwrap();
        socket.listen(1024).unwrap()
    }

    /// Returns once `command` listens here. Dropping the child kills it.
    pub async fn serve(&self, command: &mut Command) -> Child {
        let spawned =
            command.kill_on_drop(true).stdout(Stdio::null()).stderr(Stdio::null()).spawn();
        let child =
            spawned.unwrap_or_else(|_| panic!("this test needs {command:?}; see CONTRIBUTING.md"));
        eventually("the program listens", async || TcpStream::connect(self.address).await.is_ok())
            .await;
        child
    }
}

fn shared(socket: TcpSocket) -> TcpSocket {
    socket.set_reuseaddr(true).unwrap();
    #[cfg(unix)]
    socket.set_reuseport(true).unwrap();
    socket
}
