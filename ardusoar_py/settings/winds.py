"""Settings of the wind estimators."""

from ardusoar_py.settings.parameter import Parameter, of_service

WIND_PARAMETERS: tuple[Parameter, ...] = (
    of_service("ASOAR_TRI_Q_WIND", 0.004, 0, 1, "m2/s3", "Triangle wind: variance that the wind gains each second"),
    of_service("ASOAR_TRI_Q_BIAS", 0.0004, 0, 1, "m2/s3", "Triangle wind: the same for the airspeed's bias"),
    of_service("ASOAR_TRI_R", 0.5, 0.01, 100, "m2/s2", "Triangle wind: variance of airspeed, read at 4 Hz"),
    of_service("ASOAR_SHR_COUNT", 1000, 0, 10000, "", "Shear wind: particles; under 50, an EKF runs in their place"),
    of_service("ASOAR_INR_EIG", -4, -15, -0.1, "1/s", "Inertial wind: eigenvalue of the north and east errors"),
    of_service("ASOAR_INR_EIG_D", -4, -15, -0.1, "1/s", "Inertial wind: eigenvalue of the vertical error"),
    of_service("ASOAR_INR_RATE", 2.4, 0.1, 50, "m/s2", "Inertial wind: fastest change on each axis"),
    of_service("ASOAR_INR_CLIP", 25, 1, 60, "m/s", "Inertial wind: strongest wind north or east"),
    of_service("ASOAR_INR_CLIP_D", 10, 0, 30, "m/s", "Inertial wind: strongest lift or sink"),
    of_service("ASOAR_INR_CL0", 0, 0, 2, "", "Inertial wind: lift coefficient at zero pitch; 0 takes that of cruise"),
    of_service("ASOAR_INR_CLA", 5.7, 2, 8, "1/rad", "Inertial wind: slope of the lift coefficient"),
    of_service("ASOAR_INR_CYB", -0.6, -3, -0.1, "1/rad", "Inertial wind: side force coefficient per sideslip"),
    of_service("ASOAR_INR_ARM_X", 0, -5, 5, "m", "Inertial wind: accelerometer ahead of the centre of gravity"),
    of_service("ASOAR_INR_ARM_Y", 0, -5, 5, "m", "Inertial wind: accelerometer right of the centre of gravity"),
    of_service("ASOAR_INR_ARM_Z", 0, -5, 5, "m", "Inertial wind: accelerometer below the centre of gravity"),
)
