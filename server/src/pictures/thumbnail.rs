//! Makes a small, upright JPEG. It is drawn anew from the pixels, so no metadata comes along.

use std::io::Cursor;

use image::codecs::jpeg::JpegEncoder;
use image::{DynamicImage, ImageDecoder, ImageReader, ImageResult, Rgb, RgbImage};
use meander_domain::{Limit, MeanderError, Result};
use tokio::sync::Semaphore;

const LONGEST_SIDE: u32 = 320;
const QUALITY: u8 = 82;

/// The largest picture takes up to 400 MB to decode, so they take turns.
static TURN: Semaphore = Semaphore::const_new(1);

pub async fn thumbnail(picture: impl AsRef<[u8]> + Send + 'static) -> Result<Vec<u8>> {
    let turn = TURN.acquire().await.map_err(MeanderError::internal)?;
    let drawing = tokio::task::spawn_blocking(move || {
        let _turn = turn;
        let reader = ImageReader::new(Cursor::new(picture.as_ref())).with_guessed_format();
        let decoder = reader
            .ok()
            .and_then(|it| it.into_decoder().ok())
            .ok_or(MeanderError::InvalidPicture)?;
        let (width, height) = decoder.dimensions();
        Limit::AvatarPixels.check((width as usize).saturating_mul(height as usize))?;
        draw(decoder).map_err(|_| MeanderError::InvalidPicture)
    });
    drawing.await.unwrap_or(Err(MeanderError::InvalidPicture))
}

fn draw(mut decoder: impl ImageDecoder) -> ImageResult<Vec<u8>> {
    let orientation = decoder.orientation()?;
    let mut picture = DynamicImage::from_decoder(decoder)?;
    if picture.width().max(picture.height()) > LONGEST_SIDE {
        picture = picture.thumbnail(LONGEST_SIDE, LONGEST_SIDE);
    }
    picture.apply_orientation(orientation);
    let mut jpeg = Vec::new();
    JpegEncoder::new_with_quality(&mut jpeg, QUALITY).encode_image(&on_white(&picture))?;
    Ok(jpeg)
}

/// JPEG has no transparency, and what lies under it is usually black.
fn on_white(picture: &DynamicImage) -> RgbImage {
    let pixels = picture.to_rgba8();
    RgbImage::from_fn(pixels.width(), pixels.height(), |x, y| {
        let [red, green, blue, alpha] = pixels.get_pixel(x, y).0;
        Rgb([red, green, blue].map(|it| 255 - (u16::from(255 - it) * u16::from(alpha) / 255) as u8))
    })
}
