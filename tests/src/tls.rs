//! Certificates for loopback.

use std::sync::Arc;
use std::time::SystemTime;

use meander_domain::DAY;
use rcgen::{CertificateParams, KeyPair};
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::ServerConfig;
use tokio_rustls::rustls::pki_types::PrivateKeyDer;

/// Signed by itself, good for 30 days either side of now, and naming no OCSP responder.
pub struct Certificate(rcgen::Certificate, KeyPair);

impl Certificate {
    pub fn for_host(host: &str) -> Self {
        let mut params = CertificateParams::new([host.to_owned()]).unwrap();
        let key = KeyPair::generate().unwrap();
        params.not_before = (SystemTime::now() - 30 * DAY).into();
        params.not_after = (SystemTime::now() + 30 * DAY).into();
        Self(params.self_signed(&key).unwrap(), key)
    }

    pub fn pem(&self) -> String {
        self.0.pem()
    }

    pub(crate) fn acceptor(&self) -> TlsAcceptor {
        meander_server::install_tls();
        let provider = tokio_rustls::rustls::crypto::CryptoProvider::get_default().unwrap().clone();
        let builder = ServerConfig::builder_with_provider(provider)
            .with_safe_default_protocol_versions()
            .unwrap();
        let key = PrivateKeyDer::Pkcs8(self.1.serialize_der().into());
        Arc::new(
            builder
                .with_no_client_auth()
                .with_single_cert(vec![self.0.der().clone()], key)
                .unwrap(),
        )
        .into()
    }
}
