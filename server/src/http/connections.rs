//! Takes connections, and lets no client hold one for ever.

use std::net::SocketAddr;
use std::time::Duration;

use axum::Router;
use axum::extract::ConnectInfo;
use hyper::Request;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;

use crate::app::App;

/// Longer than a proxy keeps an idle connection, so that it never sends on one that is closing.
const LONGEST_SILENCE: Duration = Duration::from_secs(150);
/// It is also the most that a connection buffers.
const LONGEST_HEAD: usize = 32 << 10;
/// Shorter than a container is given before it is killed.
const GRACE: Duration = Duration::from_secs(8);

/// Returns once the server has stopped, and every connection is closed.
pub async fn serve(app: App, listener: TcpListener, router: Router) {
    let mut connections = JoinSet::new();
    while let Some((socket, peer)) = app.clone().until_stopped(accept(&app, &listener)).await {
        while connections.try_join_next().is_some() {}
        // Replies are small and awaited, so batching them only adds delay.
        socket.set_nodelay(true).ok();
        // Or a client that stops reading would hold its reply for ever.
        #[cfg(target_os = "linux")]
        socket2::SockRef::from(&socket).set_tcp_user_timeout(Some(LONGEST_SILENCE)).ok();
        let router = TowerToHyperService::new(router.clone());
        let answer = service_fn(move |mut request: Request<Incoming>| {
            request.extensions_mut().insert(ConnectInfo(peer));
            router.call(request)
        });
        let mut connection = http1::Builder::new()
            .timer(TokioTimer::new())
            .max_buf_size(LONGEST_HEAD)
            .header_read_timeout(LONGEST_SILENCE)
            .serve_connection(TokioIo::new(socket), answer);
        let app = app.clone();
        connections.spawn(async move {
            if app.until_stopped(&mut connection).await.is_none() {
                std::pin::Pin::new(&mut connection).graceful_shutdown();
                tokio::time::timeout(GRACE, connection).await.ok();
            }
        });
    }
    drop(listener);
    connections.join_all().await;
}

async fn accept(app: &App, listener: &TcpListener) -> (TcpStream, SocketAddr) {
    loop {
        match listener.accept().await {
            Ok(connection) => return connection,
            // The client has left while it waited.
            Err(error) if error.kind() == std::io::ErrorKind::ConnectionAborted => {}
            Err(error) => {
                app.metrics.failed_accepts.inc();
                tracing::error!(%error, "cannot take a connection; is the limit on open files too low?");
                tokio::time::sleep(Duration::from_secs(1)).await;
            }
        }
    }
}
