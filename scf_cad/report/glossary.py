"""The symbols of the safety calculations: how each is written, and how to work it out by hand."""

_STRESSES = {
    "mean": ("σm, τm", "nominal mean stress, MPa (a cross hole: on the net section)"),
    "amplitude": ("σa, τa", "nominal stress amplitude, MPa"),
    "peak": ("σmax, τmax", "largest nominal stress, MPa"),
}
SYMBOLS = {
    "din743": {
        "K1B": ("K1B", "size factor on tensile strength, from the heat-treated diameter"),
        "K1S": ("K1S", "size factor on yield strength"),
        "sigma_B": ("σB(d)", "K1B·σB, MPa"),
        "sigma_S": ("σS(d)", "K1S·σS, MPa"),
        "KV": ("KV", "surface treatment factor"),
        "alpha": ("α", "form factor: the Kt above (a cross hole: on the net section)"),
        "G": ("G′", "the standard's relative stress gradient, 1/mm"),
        "n": ("n", "1 + √G′·10^−(0.33 + σS(d)/712); a hard case: 10^−0.7; at most α"),
        "rho_star": ("ρ*", "10^−(0.514 + 0.00152·σS(d)), mm"),
        "beta_BK": ("β(dBK)", "notch factor of the standard's test specimen"),
        "K3_BK": ("K3(dBK)", "1 − 0.2·lg β(dBK)·lg(dBK/7.5)/lg 20"),
        "K3": ("K3(d)", "the same at d"),
        "sigma_mv": ("σmv", "√((σzdm + σbm)² + 3τm²), MPa; τmv = σmv/√3"),
        "beta": ("β", "α/n, or β(dBK)·K3(dBK)/K3(d)"),
        "K2": ("K2", "1 − 0.2·lg(d/7.5)/lg 20; 1 in tension"),
        "KF": (
            "KF",
            "1 − 0.22·lg Rz·(lg(σB(d)/20) − 1); torsion: 0.575·KF + 0.425; relative to the specimen's",
        ),
        "K": ("K", "(β/K2 + 1/KF − 1)/KV"),
        "WK": ("σWK, τWK", "(0.4, 0.5, 0.3)·σB(d)/K, MPa"),
        "psi": ("ψ", "WK/(2σB(d) − WK)"),
        "FK": ("σFK, τFK", "K2F·γF·σS(d), over √3 in torsion, MPa"),
        **_STRESSES,
        "ADK": ("σADK, τADK", "case 1: WK − ψ·σmv; case 2: WK/(1 + ψ·σmv/σa); cut off by FK; MPa"),
    },
    "shigley": {
        "ka": ("ka", "surface factor a·Sut^b"),
        "kb": ("kb", "size factor 1.24·d^−0.107, or 1.51·d^−0.157 above 51 mm"),
        "kd": ("kd", "temperature factor"),
        "ke": ("ke", "reliability factor 1 − 0.08·z"),
        "KV": ("KV", "surface treatment factor"),
        "Se": ("Se", "ka·kb·kd·ke·KV·min(0.5·Sut, 700), MPa"),
        "Sf": ("Sf", "strength at the stated cycles, else Se, MPa"),
        "Kt": ("Kt", "as above (a cross hole: on the net section)"),
        "q": ("q", "1/(1 + √a/√r)"),
        **_STRESSES,
        "Kf": ("Kf", "1 + q·(Kt − 1)"),
        "sigma_a": ("σa′", "√((Kf·σa)² + 3(Kfs·τa)²), MPa"),
        "sigma_m": ("σm′", "the same from the means, MPa"),
        "goodman": ("Goodman", "1/n = σa′/Sf + σm′/Sut"),
        "gerber": ("Gerber", "n·σa′/Sf + (n·σm′/Sut)² = 1"),
        "asme-elliptic": ("ASME elliptic", "1/n = √((σa′/Sf)² + (σm′/Sy)²)"),
        "soderberg": ("Soderberg", "1/n = σa′/Sf + σm′/Sy"),
    },
}
RESULTS = {
    "din743": ("1/√((σzda/σzdADK + σba/σbADK)² + (τa/τADK)²)", "the same with σmax over σFK"),
    "shigley": ("by the chosen criterion", "Sy/√((Kf·σmax)² + 3(Kfs·τmax)²)"),
}
