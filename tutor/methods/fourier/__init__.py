"""The discrete Fourier transform, its fast algorithm, and the products that it speeds up."""

METHODS = {
    "dft": "dft",
    "fft": "fft",
    "polynomial-product": "products",
    "circulant": "products",
}
