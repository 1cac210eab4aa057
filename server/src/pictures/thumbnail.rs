//! Makes a small, upright JPEG in sRGB. It is drawn anew from the pixels, so no metadata comes along.

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use image::codecs::jpeg::JpegEncoder;
use image::{
    DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, ImageResult, Limits, Rgb,
    RgbImage,
};
use meander_domain::{Limit, MeanderError};
use moxcms::{ColorProfile, DataColorSpace, Layout, TransformOptions};

use crate::error::Result;

const LONGEST_SIDE: u32 = 320;
const QUALITY: u8 = 82;

/// A decoder keeps several rows at full depth.
const LONGEST_ORIGINAL_SIDE: u32 = 30_000;
/// For a picture that takes up to 11 bytes a pixel to decode, and not 4.
const MOST_COSTLY_PIXELS: usize = 20_000_000;
/// Of the decoded pixels.
const MOST_BYTES: u64 = 208_000_000;
/// For a colour profile and the like, which may be packed.
const MOST_METADATA: u64 = 8 << 20;

/// Takes up to 250 MB.
pub fn thumbnail(picture: &[u8]) -> Result<Vec<u8>> {
    let mut reader = ImageReader::new(Cursor::new(picture));
    let format = image::guess_format(picture).map_err(|_| MeanderError::InvalidPicture)?;
    reader.set_format(format);
    let mut limits = Limits::no_limits();
    limits.max_alloc = Some(MOST_METADATA).filter(|_| format == ImageFormat::Png);
    reader.limits(limits);
    let decoder = reader.into_decoder().map_err(|error| match error {
        ImageError::Limits(_) => Limit::AvatarPixels.into(),
        _ => MeanderError::InvalidPicture,
    })?;

    let (width, height) = decoder.dimensions();
    let pixels = (width as usize).saturating_mul(height as usize);
    let is_costly = match format {
        ImageFormat::Jpeg => has_one_scan(picture) != Some(true),
        ImageFormat::Png => decoder.color_type().bytes_per_pixel() > 4,
        _ => true,
    };
    Limit::AvatarPixels.check(pixels)?;
    if width.max(height) > LONGEST_ORIGINAL_SIDE
        || decoder.total_bytes() > MOST_BYTES
        || (is_costly && pixels > MOST_COSTLY_PIXELS)
    {
        return Err(Limit::AvatarPixels.into());
    }
    // A decoder that panics would have the phone send the picture for ever.
    let drawn = catch_unwind(AssertUnwindSafe(|| draw(decoder)));
    drawn.ok().and_then(Result::ok).ok_or(MeanderError::InvalidPicture.into())
}

/// Whether a JPEG is sequential with all its components in one scan, as cameras write it. Of any other
/// the decoder holds every coefficient until the end.
fn has_one_scan(jpeg: &[u8]) -> Option<bool> {
    let (mut rest, mut components) = (jpeg.get(2..)?, None);
    loop {
        let [0xff, marker, high, low, segment @ ..] = rest else { return None };
        match marker {
            0xc0 | 0xc1 => components = segment.get(5),
            0xda => return Some(components? == segment.first()?),
            0xc4 | 0xdb | 0xdd | 0xe0..=0xef | 0xfe => {}
            _ => return None,
        }
        rest = rest.get(2 + usize::from(u16::from_be_bytes([*high, *low]))..)?;
    }
}

fn draw(mut decoder: impl ImageDecoder) -> ImageResult<Vec<u8>> {
    let (orientation, profile) = (decoder.orientation()?, decoder.icc_profile()?);
    let mut picture = DynamicImage::from_decoder(decoder)?;
    if picture.width().max(picture.height()) > LONGEST_SIDE {
        picture = picture.thumbnail(LONGEST_SIDE, LONGEST_SIDE);
    }
    picture.apply_orientation(orientation);
    let pixels = on_white(&picture);
    let pixels = profile.and_then(|profile| in_srgb(&pixels, &profile)).unwrap_or(pixels);
    let mut jpeg = Vec::new();
    JpegEncoder::new_with_quality(&mut jpeg, QUALITY).encode_image(&pixels)?;
    Ok(jpeg)
}

/// Phones take pictures in wider colour spaces, such as Display P3. A profile that cannot be used is
/// passed over, as any viewer does.
fn in_srgb(pixels: &RgbImage, profile: &[u8]) -> Option<RgbImage> {
    let source = ColorProfile::new_from_slice(profile)
        .ok()
        .filter(|it| it.color_space == DataColorSpace::Rgb)?;
    let (srgb, options) = (ColorProfile::new_srgb(), TransformOptions::default());
    let transform = source.create_transform_8bit(Layout::Rgb, &srgb, Layout::Rgb, options).ok()?;
    let mut converted = pixels.clone();
    transform.transform(pixels, &mut converted).ok().map(|()| converted)
}

/// JPEG has no transparency, and what lies under it is usually black.
fn on_white(picture: &DynamicImage) -> RgbImage {
    let pixels = picture.to_rgba8();
    RgbImage::from_fn(pixels.width(), pixels.height(), |x, y| {
        let [red, green, blue, alpha] = pixels.get_pixel(x, y).0;
        Rgb([red, green, blue].map(|it| 255 - (u16::from(255 - it) * u16::from(alpha) / 255) as u8))
    })
}
