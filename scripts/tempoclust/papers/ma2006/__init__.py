"""Ma, Castillo-Davis, Zhong and Liu (2006): smoothing spline clustering."""
