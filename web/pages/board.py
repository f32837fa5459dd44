"""The open ascending auction."""

from fastapi import APIRouter

router = APIRouter()
