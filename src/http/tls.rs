//! Whom TLS trusts, and by which clock.

use std::sync::Arc;
use std::time::UNIX_EPOCH;

use meander_domain::{Clock, MeanderError, Result};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, UnixTime};
use rustls::{ClientConfig, RootCertStore};

pub fn extra_roots(pem: Option<&str>) -> Result<RootCertStore> {
    let mut roots = RootCertStore::empty();
    if let Some(pem) = pem {
        roots.add_parsable_certificates(CertificateDer::pem_slice_iter(pem.as_bytes()).flatten());
        if roots.is_empty() {
            return Err(MeanderError::invalid("extra_roots holds no certificate in PEM"));
        }
    }
    Ok(roots)
}

/// Mozilla's roots are bundled. Android's own verifier needs set-up through JNI, and has been
/// seen to call good certificates revoked.
pub fn config(mut roots: RootCertStore, clock: Clock) -> Result<ClientConfig> {
    roots.extend(webpki_roots::TLS_SERVER_ROOTS.iter().cloned());
    #[allow(deprecated, reason = "ring lacks only post-quantum key exchange")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let builder = ClientConfig::builder_with_details(provider, Arc::new(TlsClock(clock)));
    let builder = builder.with_safe_default_protocol_versions().map_err(MeanderError::internal)?;
    Ok(builder.with_root_certificates(roots).with_no_client_auth())
}

struct TlsClock(Clock);

impl rustls::time_provider::TimeProvider for TlsClock {
    fn current_time(&self) -> Option<UnixTime> {
        Some(UnixTime::since_unix_epoch((self.0)().duration_since(UNIX_EPOCH).unwrap_or_default()))
    }
}

impl std::fmt::Debug for TlsClock {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("TlsClock")
    }
}
