"""Prints the size of a frame from OpenCV, and the rate that it reports.

usage: opencv_capture.py INDEX|PIPELINE BACK-END [FOURCC WIDTH HEIGHT RATE]
"""

import sys

import cv2


def ask_for(camera: cv2.VideoCapture, fourcc: str, width: str, height: str, rate: str) -> None:
    camera.set(cv2.CAP_PROP_FOURCC, cv2.VideoWriter_fourcc(*fourcc))
    camera.set(cv2.CAP_PROP_FRAME_WIDTH, int(width))
    camera.set(cv2.CAP_PROP_FRAME_HEIGHT, int(height))
    camera.set(cv2.CAP_PROP_FPS, int(rate))


def main(source: str, back_end: str, *mode: str) -> None:
    camera = cv2.VideoCapture(int(source) if source.isdigit() else source, getattr(cv2, back_end))
    if mode:
        ask_for(camera, *mode)
    succeeded, frame = camera.read()
    if not succeeded or frame.min() == frame.max():
        sys.exit("the camera gave no picture")
    height, width = frame.shape[:2]
    print(f"{width}x{height} at {camera.get(cv2.CAP_PROP_FPS):g}")
    camera.release()


if __name__ == "__main__":
    main(*sys.argv[1:])
