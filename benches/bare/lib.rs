//! Uses each of the phone library's main dependencies once, so that the linker keeps it.

uniffi::setup_scaffolding!();

/// Runs a query, and fetches a URL over TLS.
#[uniffi::export]
pub fn touch_everything(sql: &str, url: &str) -> Option<String> {
    rusqlite::Connection::open_in_memory().ok()?.execute_batch(sql).ok()?;
    #[allow(deprecated, reason = "as the library does")]
    let builder = rustls::ClientConfig::builder_with_provider(
        rustls::crypto::ring::default_provider().into(),
    );
    let roots = rustls::RootCertStore { roots: webpki_roots::TLS_SERVER_ROOTS.to_vec() };
    let tls = builder
        .with_safe_default_protocol_versions()
        .ok()?
        .with_root_certificates(roots)
        .with_no_client_auth();
    let client = reqwest::Client::builder().tls_backend_preconfigured(tls).build().ok()?;
    tokio::runtime::Runtime::new()
        .ok()?
        .block_on(async { client.get(url).send().await?.text().await })
        .ok()
}
