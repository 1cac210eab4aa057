//! Services that are slow, or that hang up.

use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};

use crate::prelude::*;

const TIMEOUT: Duration = Duration::from_secs(2);
/// Thirty such steps take longer than the time-out, and each is far within it.
const STEP: Duration = Duration::from_millis(100);

/// Sends one request with `body` to a service that does `serve` once it has read the headers.
async fn send_to<F: Future<Output = std::io::Result<()>> + Send + 'static>(
    body: Vec<u8>,
    serve: fn(BufReader<TcpStream>) -> F,
) -> TestResult<(World, Phone)> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let url: Url = format!("http://{}", listener.local_addr()?).parse()?;
    tokio::spawn(async move {
        let mut stream = BufReader::new(listener.accept().await?.0);
        while stream.read_line(&mut String::new()).await? > "\r\n".len() {}
        serve(stream).await
    });
    let world = World::start().await?;
    let mut kari = world.signed_in("mentor").await?;
    // This fetches the token, so that only the service meets the short time-out.
    kari.fetch(world.url("/v1/me")).await?;
    (kari.options.allowed_origins, kari.options.request_timeout) = (vec![url.clone()], TIMEOUT);
    kari.restart().await?;
    kari.queue_request(AppRequest::new("POST", url).body(body)).await?;
    kari.sync().await?;
    Ok((world, kari))
}

#[tokio::test]
async fn a_slow_answer_is_waited_for_and_keeps_a_header_in_latin_1() -> TestResult {
    let (_world, kari) = send_to(vec![], |mut stream| async move {
        stream
            .write_all(b"HTTP/1.1 200 OK\r\nx-place: Troms\xf8\r\ncontent-length: 300000\r\n\r\n")
            .await?;
        for _ in 0..30 {
            tokio::time::sleep(STEP).await;
            stream.write_all(&[7; 10_000]).await?;
        }
        Ok(())
    })
    .await?;
    let answer = kari.answers().await?.remove(0);
    assert_eq!((answer.body.len(), answer.headers["x-place"].as_str()), (300_000, "Tromsø"));
    Ok(())
}

#[tokio::test]
async fn a_slow_upload_is_waited_for_though_the_system_has_taken_all_of_it() -> TestResult {
    let (_world, kari) = send_to(vec![7; 900_000], |mut stream| async move {
        for _ in 0..30 {
            tokio::time::sleep(STEP).await;
            stream.read_exact(&mut [0; 30_000]).await?;
        }
        stream.write_all(b"HTTP/1.1 204 No Content\r\n\r\n").await
    })
    .await?;
    assert_eq!(kari.answers().await?[0].status, 204);
    Ok(())
}

#[tokio::test]
async fn a_service_that_never_answers_is_given_up() -> TestResult {
    let (_world, kari) = send_to(vec![7], |stream| async move {
        let _open = stream;
        std::future::pending().await
    })
    .await?;
    assert_eq!(kari.outbox().await?[0].error, Some(MeanderError::offline("no answer in time")));
    Ok(())
}

#[tokio::test]
async fn a_refusal_at_the_headers_of_a_large_request_is_its_answer() -> TestResult {
    let (_world, kari) = send_to(vec![7; 9 << 20], |mut stream| async move {
        stream.write_all(b"HTTP/1.1 413 Too Large\r\ncontent-length: 8\r\n\r\nfor stor").await
    })
    .await?;
    let item = kari.outbox().await?.remove(0);
    assert_eq!(
        (item.state, item.answer.map(|it| (it.status, it.body))),
        (EditState::Failed, Some((413, b"for stor".into())))
    );
    Ok(())
}
