"""For `python app.py`, and for WSGI servers: `gunicorn app:server`."""

if __name__ == "__main__":
    import sys

    from neomort.cli import main

    main(["serve", *sys.argv[1:]])
else:
    from neomort.web.app import create_app

    app = create_app()
    server = app.server
