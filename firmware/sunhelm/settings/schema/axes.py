"""The drive, feedback and limits of each axis."""

from sunhelm.settings.setting import Setting

if False:  # types only
    from collections.abc import Iterator

# Each is a file in drivers/motors or drivers/feedback.
_DRIVES = ("pwm_dir", "two_pwm", "relays", "servo", "stepper")
_FEEDBACK = ("pulse", "quadrature", "potentiometer", "inclinometer", "timed", "witmotion")
_ANGLE = (-360, 720)


def declare() -> "Iterator[Setting]":
    yield from _axis("axis1.")
    yield from _axis("axis2.")


# fmt: off
def _axis(axis: str) -> "Iterator[Setting]":
    yield Setting(axis + "min", "number", None, _ANGLE, "degrees",
                  "Soft limit. Unset: -60; azimuth 135 left of the equator; elevation 10.")
    yield Setting(axis + "max", "number", None, _ANGLE, "degrees",
                  "Soft limit. Unset: 60; azimuth 135 right of the equator; elevation 90.")
    yield Setting(axis + "switch_min", "number", None, _ANGLE, "degrees",
                  "True angle at which the low switch trips. Unset: 2 below min.", True)
    yield Setting(axis + "switch_max", "number", None, _ANGLE, "degrees",
                  "True angle at which the high switch trips. Unset: 2 above max.", True)
    yield Setting(axis + "limits", "choice", "normally_closed",
                  ("normally_closed", "normally_open", "internal", "none"), "",
                  "Limit switches. internal: the actuator's own switches cut its current.", True)
    yield Setting(axis + "drive", "choice", "pwm_dir", _DRIVES, "",
                  "The motor driver.", True)
    yield Setting(axis + "feedback", "choice", "quadrature", _FEEDBACK, "",
                  "What measures the angle. timed: run time, also for a servo or stepper.", True)
    yield Setting(axis + "motor_reversed", "flag", False, None, "",
                  "Swap the motor's directions.", True)
    yield Setting(axis + "feedback_reversed", "flag", False, None, "",
                  "Swap the feedback's directions.", True)
    yield Setting(axis + "counts_per_degree", "number", None, (0.5, 20000), "",
                  "Feedback counts a degree, every edge counted. Learnt by `scan`.", True)
    yield Setting(axis + "speed", "number", None, (0.01, 60), "deg/s",
                  "Speed at full drive. Learnt by `scan`; you choose it for a servo or stepper.",
                  True)
    yield Setting(axis + "speed_down", "number", None, (0.01, 60), "deg/s",
                  "Timed feedback: the speed towards min. Learnt by `scan`. Unset: speed.", True)
    yield Setting(axis + "coast", "number", None, (-2, 5), "degrees",
                  "Travel after the motor is cut. Learnt by `scan`. Unset: 0, or for relays with"
                  " timed feedback, what is usual.")
    yield Setting(axis + "backlash", "number", 0, (0, 5), "degrees",
                  "Slack that is taken up on reversing. Learnt by `scan`.")
    yield Setting(axis + "offset", "number", 0, (-30, 30), "degrees",
                  "True angle less the measured one. Set by `align`.")
    yield Setting(axis + "sensor_zero", "number", 0, _ANGLE, "degrees",
                  "Angle with the potentiometer centred or the inclinometer level.", True)
    yield Setting(axis + "debounce_ms", "number", 2, (0, 20), "ms",
                  "Contact bounce of pulse feedback. 0 for a Hall sensor.", True)
    yield Setting(axis + "controller", "choice", "bang_bang", ("bang_bang", "sliding_mode"), "",
                  "sliding_mode holds the speed against load; it needs PWM and an encoder.", True)
    yield Setting(axis + "ramp_ms", "whole", 300, (0, 1000), "ms", "From rest to full drive.")
    yield Setting(axis + "creep_duty", "number", 0.4, (0.1, 1), "",
                  "Drive for the last part of a move.")
    yield Setting(axis + "reverse_ms", "whole", 500, (100, 5000), "ms", "Pause before reversing.")
    yield Setting(axis + "stall_ms", "whole", 1500, (300, 20000), "ms",
                  "Drive without movement for this long is a stall.")
    yield Setting(axis + "run_minutes", "number", 20, (1, 600), "min",
                  "Running time from cold after which no new move starts. Stow overrides it.")
    yield Setting(axis + "duty_percent", "number", 25, (1, 100), "%",
                  "The motor's rated share of running time.")
    yield Setting(axis + "rehome_days", "whole", 7, (0, 365), "days",
                  "Check the count against a switch at night. 0: never. Timed feedback: nightly.")
    yield Setting(axis + "blind_stow", "flag", False, None, "",
                  "Without current sensing, treat a stall as a dead encoder and stow by time.")
    yield Setting(axis + "current_scale", "number", 0, (0, 500), "A",
                  "Motor current that would move the input by 3.3 V. 0: no sensor.", True)
    yield Setting(axis + "current_zero", "number", 0, (0, 1), "",
                  "The input at no current, as a share of 3.3 V.")
    yield Setting(axis + "current_limit", "number", 5, (0.05, 200), "A",
                  "Above the running current, and at most 0.6 of the stall current.")
    yield Setting(axis + "running_amps", "number", None, (0.001, 200), "A",
                  "The current in a calm. Learnt by `scan`; it lets run time allow for load.")
    yield Setting(axis + "stall_amps", "number", None, (0.05, 999), "A",
                  "The motor's stall current, from its data sheet. Unset: 2.5 times the limit.")
    yield Setting(axis + "arm_fixed", "number", None, (10, 9999), "mm",
                  "Linear actuator: from the pivot to its fixed end. Unset: a rotary drive.", True)
    yield Setting(axis + "arm_moving", "number", None, (10, 9999), "mm",
                  "Linear actuator: from the pivot to its moving end.", True)
    yield Setting(axis + "arm_angle", "number", 90, (-360, 360), "degrees",
                  "Between those arms at axis angle 0; negative if it closes as the angle grows.",
                  True)
    yield Setting(axis + "steps_per_degree", "number", None, (1, 20000), "",
                  "Stepper: microsteps a degree of the axis.", True)
    yield Setting(axis + "servo_low_us", "whole", 1250, (400, 2600), "us",
                  "Servo: pulse at -90 degrees.", True)
    yield Setting(axis + "servo_high_us", "whole", 1750, (400, 2600), "us",
                  "Servo: pulse at 90 degrees.", True)
