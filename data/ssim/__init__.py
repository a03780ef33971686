"""IATA SSIM chapter 7."""
