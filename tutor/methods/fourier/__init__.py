"""The discrete Fourier transform, its fast algorithm, and the products that it speeds up."""

ORDER = ("dft", "fft", "polynomial-product", "circulant")
