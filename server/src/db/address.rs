//! A PostgreSQL URL, as hosts print it.

use std::net::IpAddr;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Context;
use meander_domain::Secret;
use tokio_postgres::config::{Host, SslMode};

/// The longest wait for a connection, or for a host that has stopped answering.
pub const PATIENCE: Duration = Duration::from_secs(20);

pub struct Address {
    pub config: tokio_postgres::Config,
    pub roots: Option<PathBuf>,
    pub checks_host_name: bool,
    pub names_a_pooler: bool,
}

impl Address {
    pub fn parse(url: &Secret) -> anyhow::Result<Self> {
        let url = url.expose().trim();
        let (start, parameters, separator) = match url.find('?') {
            Some(at) => (&url[..=at], &url[at + 1..], "&"),
            None => ("", url, " "),
        };
        let (mut roots, mut checks_host_name, mut names_a_pooler) = (None, true, false);
        let mut for_the_driver = Vec::new();
        for parameter in parameters.split(separator) {
            match parameter.split_once('=').unwrap_or_default() {
                ("sslmode", mode @ ("verify-ca" | "verify-full")) => {
                    checks_host_name = mode == "verify-full";
                    for_the_driver.push("sslmode=require");
                }
                // The public roots, and hints that are meant for other clients.
                ("sslrootcert", "system")
                | ("schema", "public")
                | ("supa" | "connection_limit" | "pool_timeout", _) => {}
                ("sslrootcert", file) => {
                    roots = Some(
                        percent_encoding::percent_decode_str(file).decode_utf8()?.as_ref().into(),
                    );
                }
                ("pgbouncer", flag) => names_a_pooler = flag == "true",
                _ => for_the_driver.push(parameter),
            }
        }
        let mut config: tokio_postgres::Config =
            format!("{start}{}", for_the_driver.join(separator))
                .parse()
                .context("the database URL is not valid")?;
        // `prefer` would send everything in the clear to a host that offers no TLS, or is made to seem so.
        // On this machine there is nothing to hide from, and Debian's server has a self-signed certificate.
        if config.get_ssl_mode() == SslMode::Prefer {
            let is_here = config.get_hosts().iter().all(is_local)
                && config.get_hostaddrs().iter().all(IpAddr::is_loopback);
            config.ssl_mode(if is_here { SslMode::Disable } else { SslMode::Require });
        }
        // After a failover nothing answers, and TCP alone would hold the one writer for many minutes.
        if config.get_tcp_user_timeout().is_none() {
            config
                .tcp_user_timeout(PATIENCE)
                .keepalives_idle(PATIENCE / 4)
                .keepalives_interval(PATIENCE / 4);
        }
        Ok(Self { config, roots, checks_host_name, names_a_pooler })
    }
}

fn is_local(host: &Host) -> bool {
    match host {
        Host::Tcp(name) => {
            name == "localhost" || name.parse().is_ok_and(|it: IpAddr| it.is_loopback())
        }
        #[cfg(unix)]
        Host::Unix(_) => true,
    }
}
